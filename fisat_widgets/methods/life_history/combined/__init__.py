"""One posterior for growth, from all that is known."""
