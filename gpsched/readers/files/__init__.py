"""A file of any kind as sheets of cells."""
