"""What the committee's pack says."""
