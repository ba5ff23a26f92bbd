"""Many trials at once, through the same rules as conduct."""
