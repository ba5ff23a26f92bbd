"""The Simulate page: what a study asks, and what it found."""
