"""What the protocol's statistical section says."""
