"""Helpers for routines that run on single Python floats."""
