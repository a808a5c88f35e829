"""The data types, their readers, and the example data sets."""
