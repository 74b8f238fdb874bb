"""What the generator can tell of an integral before it is sampled."""
