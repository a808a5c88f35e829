"""Growth from lengths, ages and increments."""
