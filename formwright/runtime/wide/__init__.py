"""Blocks of numbers of about 100 bits, each with its own exponent and a bound on its error."""
