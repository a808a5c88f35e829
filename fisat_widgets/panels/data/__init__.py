"""Panels for getting data in."""
