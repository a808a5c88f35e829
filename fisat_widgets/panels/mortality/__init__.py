"""Panels for total and natural mortality."""
