"""The guide from a file of lengths to the status of the stock."""
