"""Whether a stock is fished too hard, and what to do about it."""
