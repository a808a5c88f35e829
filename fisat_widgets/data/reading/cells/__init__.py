"""What one cell says: a number, a length class, a date or a word."""
