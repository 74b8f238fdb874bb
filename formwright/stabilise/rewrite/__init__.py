"""Change a formula to an equal one that loses fewer digits. The guard never relies on it."""
