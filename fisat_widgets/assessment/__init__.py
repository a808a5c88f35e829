"""The whole chain from lengths to exploitation, and its uncertainty."""
