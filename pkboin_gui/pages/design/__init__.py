"""The design form, for a new trial and for amendments."""
