"""From length labels or single fish to one even grid of classes."""
