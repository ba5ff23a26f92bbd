"""The Simulate page: scenarios, settings, results and sweeps."""
