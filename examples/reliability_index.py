"""The reliability index of the cofferdam cell of monte_carlo.py, by FORM and by simulation.

    python examples/reliability_index.py

The first-order reliability method maps the random inputs to standard normal ones, and seeks the
nearest point at which the safety factor is 1. Its distance from the origin is the index.
"""

from statistics import NormalDist

import numpy as np
from monte_carlo import BATCHES, CELL, SCATTER, failure_probability, inputs_at, simulate

import geoforms
from geoforms import cofferdam

slopes_of = geoforms.gradient(cofferdam.stability)


def design_point() -> tuple[np.ndarray, int]:
    """By the iteration of Hasofer, Lind, Rackwitz and Fiessler, with the number of its steps."""
    u = np.zeros(len(SCATTER))
    for step in range(1, 50):
        inputs = inputs_at(u)
        margin = cofferdam.stability(**CELL, **inputs).safety_factor - 1
        slopes = slopes_of(**CELL, **inputs)
        normal = np.array(
            [slopes[name].safety_factor * x.stretch(inputs[name]) for name, x in SCATTER.items()]
        )
        u, before = (normal @ u - margin) * normal / (normal @ normal), u
        if np.linalg.norm(u - before) < 1e-6:
            return u, step
    raise ArithmeticError("the search for the design point did not converge")


if __name__ == "__main__":
    u, steps = design_point()
    index = np.linalg.norm(u)
    for (name, value), share in zip(inputs_at(u).items(), (u / index) ** 2, strict=True):
        print(f"{name:<14} {value:8.2f} at the design point, {share:4.0%} of the variance")
    print(f"index by FORM, in {steps} steps = {index:.3f}")
    simulated = -NormalDist().inv_cdf(failure_probability(map(simulate, range(BATCHES))))
    print(f"index by Monte Carlo = {simulated:.3f}")
