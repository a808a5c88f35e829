"""Reading tables as people keep them.

A source becomes a `Book` of `Grid`s of cells (files), a grid becomes a `Table` with a header and a
body (finding, formats), and a table becomes length frequencies (lengths) or a frame (tables).
"""
