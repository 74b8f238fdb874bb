"""Where an integral is sampled, and when that is enough. It is the same in every arithmetic."""
