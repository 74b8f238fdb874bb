"""Special functions, from SciPy and mpmath. Only a module that uses one imports this folder."""
