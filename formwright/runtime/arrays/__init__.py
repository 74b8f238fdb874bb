"""Helpers for routines that run on one-dimensional NumPy arrays and NumPy scalars."""
