"""Tables whose layout is known, and not guessed: published formats, and marked cells."""
