"""The widgets by which a table or a list comes into a day, on whichever page it is given."""
