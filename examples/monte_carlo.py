"""The probability that a cofferdam cell is not shown to be safe, here or on a Dask cluster.

    python examples/monte_carlo.py           in this process
    python examples/monte_carlo.py --dask    on a cluster of local processes

The scatter of the inputs is made up for the example. The safety factor is a lower bound, so
the result bounds the probability of bursting from above, for that scatter.
"""

import sys
from collections.abc import Iterable

import numpy as np

from geoforms import cofferdam

BATCHES, BATCH_SIZE = 16, 50_000


def simulate(seed: int) -> cofferdam.StabilityResult[np.ndarray]:
    """One batch of cells. A worker sends back the kernel's own result."""
    random = np.random.default_rng(seed)
    return cofferdam.stability(
        height=20,
        radius=7.5,
        unit_weight=random.normal(18, 0.8, BATCH_SIZE),
        phi_deg=random.normal(30, 2.5, BATCH_SIZE),
        hoop_strength=random.lognormal(np.log(1300), 0.15, BATCH_SIZE),
        moment_strength=9,
        base="simply_supported",
    )


def failure_probability(batches: Iterable[cofferdam.StabilityResult[np.ndarray]]) -> float:
    return float(np.mean([batch.safety_factor < 1 for batch in batches]))


def on_dask() -> float:
    from distributed import Client

    with Client(
        n_workers=2, threads_per_worker=2, host="127.0.0.1", dashboard_address=None
    ) as client:
        return failure_probability(client.gather(client.map(simulate, range(BATCHES))))


if __name__ == "__main__":
    in_process = "--dask" not in sys.argv
    p = failure_probability(map(simulate, range(BATCHES))) if in_process else on_dask()
    print(f"P(safety factor < 1) = {p:.6f} +/- {np.sqrt(p * (1 - p) / (BATCHES * BATCH_SIZE)):.6f}")
