"""Stage 4: from a graph of terms to routines."""
