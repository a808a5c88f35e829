"""Total and natural mortality."""
