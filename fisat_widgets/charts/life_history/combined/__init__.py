"""Figures of combined growth."""
