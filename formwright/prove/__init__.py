"""Stage 2: decide every claim, by an exact argument or by a check at high precision."""
