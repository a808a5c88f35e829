"""The report: what it says is put together once, as a `Document`, and written as HTML or Word."""
