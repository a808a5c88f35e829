"""Reading tables as people keep them.

A source becomes a `Book` of `CellGrid`s, a grid becomes a `Table` with a header and a body, and a
table becomes length frequencies (`lengths.py`) or a frame (`tables.py`).
"""
