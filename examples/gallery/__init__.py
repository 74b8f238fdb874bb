"""Five everyday problems, each typed as a textbook prints it."""
