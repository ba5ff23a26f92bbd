"""The window. It displays what the core computes, and computes no statistics."""
