"""Panels for preparing samples, and length against weight."""
