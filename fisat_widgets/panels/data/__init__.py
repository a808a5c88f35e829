"""Panels for getting data in."""

MENU = {"Data": {"Open": "DataPanel"}}
