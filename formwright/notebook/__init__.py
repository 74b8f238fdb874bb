"""`lambdify`: a formula through the same stages as a kernel, run in memory."""
