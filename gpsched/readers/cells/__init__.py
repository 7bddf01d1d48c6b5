"""One cell or phrase as a number, a weight, a time or a word."""
