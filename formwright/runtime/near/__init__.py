"""Limits for many cases at once: wide numbers at points a vanishing step off a singular line."""
