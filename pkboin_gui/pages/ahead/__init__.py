"""The Look ahead page."""
