"""The plots. Each keeps its items and updates them in place."""
