"""The probability that a cofferdam cell is not shown to be safe, here or on a Dask cluster.

    python examples/monte_carlo.py           in this process
    python examples/monte_carlo.py --dask    on a cluster of local processes

The scatter of the inputs is made up for the example. The safety factor is a lower bound, so
the result bounds the probability of bursting from above, for that scatter.
"""

import sys
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from geoforms import cofferdam

BATCHES, BATCH_SIZE = 16, 50_000


class Scatter(NamedTuple):
    """A normal variable, or a lognormal one, whose spread is that of its logarithm."""

    median: float
    spread: float
    is_lognormal: bool = False

    def at(self, u: Any) -> Any:
        """Its value where a standard normal variable is ``u``."""
        if self.is_lognormal:
            return self.median * np.exp(self.spread * u)
        return self.median + self.spread * u

    def stretch(self, value: float) -> float:
        """The slope of `at`, where that gives this value."""
        return self.spread * value if self.is_lognormal else self.spread


CELL: dict[str, Any] = {
    "height": 20,
    "radius": 7.5,
    "moment_strength": 9,
    "base": "simply_supported",
}
SCATTER = {
    "unit_weight": Scatter(18, 0.8),
    "phi_deg": Scatter(30, 2.5),
    "hoop_strength": Scatter(1300, 0.15, is_lognormal=True),
}


def inputs_at(u: np.ndarray) -> dict[str, Any]:
    return {name: x.at(each) for (name, x), each in zip(SCATTER.items(), u, strict=True)}


def simulate(seed: int) -> Any:
    """One batch of cells. A worker sends back the kernel's own result."""
    u = np.random.default_rng(seed).standard_normal((len(SCATTER), BATCH_SIZE))
    return cofferdam.stability(**CELL, **inputs_at(u))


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
