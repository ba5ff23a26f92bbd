"""Checks that use each built form of the program as its user would."""
