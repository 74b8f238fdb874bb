"""Expressions and their evaluation. Every stage builds on these, and they on no stage."""
