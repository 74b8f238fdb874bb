"""What the twins compute with: numbers that carry a bound on their error."""
