"""The compiled part of pricing: the completion bounds and the labelling."""
