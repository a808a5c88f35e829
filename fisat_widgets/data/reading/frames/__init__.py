"""The other kinds of table, such as tag returns and catch at age."""
