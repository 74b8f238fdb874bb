"""Infinite sums, and products: their nodes, and what the form of a term says of its tail."""
