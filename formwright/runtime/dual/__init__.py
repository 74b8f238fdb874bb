"""Derivatives, from a twin's own routines run on numbers that carry their slopes."""
