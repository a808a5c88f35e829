"""Panels for growth from lengths, ages and increments."""
