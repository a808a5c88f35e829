"""How a table is laid out, and which column holds what."""
