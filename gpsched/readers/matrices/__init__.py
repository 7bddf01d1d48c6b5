"""Tables of distances and driving times."""
