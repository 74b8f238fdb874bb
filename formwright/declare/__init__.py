"""Stage 1: what a derivation states. Modules, claims, kernels and printed equations."""
