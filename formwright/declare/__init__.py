"""Stage 1: what a derivation states. Quantities, expressions, claims and kernels."""
