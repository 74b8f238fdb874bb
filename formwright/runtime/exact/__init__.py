"""Helpers for routines that run on mpmath numbers."""
