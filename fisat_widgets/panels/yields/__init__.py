"""Panels for yield per recruit and prediction."""
