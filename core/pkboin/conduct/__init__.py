"""One trial: replaying its looks, the decision with its reasons, and looking ahead. Doses are levels from 1."""
