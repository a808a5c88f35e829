"""Simulated stocks with a known truth."""
