"""Evidence for the user: printed equations against derived ones, kernels against their twins."""
