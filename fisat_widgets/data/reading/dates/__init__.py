"""From written dates to days, judged over the whole set."""
