"""Each paper's equations as they read in our copy, beside the derived ones. No kernel uses them."""
