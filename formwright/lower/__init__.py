"""Stage 3: from expressions to routines. ``convert`` builds a graph and ``schedule`` orders it."""
