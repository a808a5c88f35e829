"""Yield per recruit and prediction."""
