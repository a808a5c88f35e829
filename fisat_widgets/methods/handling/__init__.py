"""Preparing samples, and length against weight."""
