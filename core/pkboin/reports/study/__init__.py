"""What the report of a simulation says."""
