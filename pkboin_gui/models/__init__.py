"""Qt adapters over the values that the core holds."""
