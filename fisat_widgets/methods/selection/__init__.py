"""Gear selection and recruitment."""
