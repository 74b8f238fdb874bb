"""Searches in NumPy's floats, for every kind of number. They find places, and confirm nothing."""
