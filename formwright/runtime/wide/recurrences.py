"""Carry values from step to step. Rows that take different numbers of steps are worked apart."""

from ..floats.recurrences import recur as recur
