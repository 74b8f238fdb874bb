"""Bound the rounding errors of a graph, and test the bounds against the budget."""
