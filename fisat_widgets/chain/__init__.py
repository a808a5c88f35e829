"""The one chain from samples to a verdict, and the sheet of recipes that works it out."""
