"""Time `gradient` against its kernel, for one case and for many.

python benchmarks/gradients.py
"""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import geoforms
from geoforms import cofferdam, cut, punch, shaft, tube

CASES = 100_000
# The first argument of each varies from case to case.
CALLS: list[tuple[str, Callable[..., Any], tuple[Any, ...]]] = [
    ("cofferdam.stability", cofferdam.stability, (20, 7.5, 18, 30, 1300, 9, "simply_supported")),
    ("shaft.pressure", shaft.pressure, (10, 5, 18, 30, 5, 10)),
    ("punch.prandtl, phi = 0", punch.prandtl, (20, 0, 10)),
    ("tube.from_perimeter", tube.from_perimeter, (9, 20, 12)),
    ("cut.log_spiral", cut.log_spiral, (30,)),
]


def milliseconds(call: Callable[[], Any], repeats: int) -> float:
    start = time.process_time()
    for _ in range(repeats):
        call()
    return (time.process_time() - start) * 1e3 / repeats


if __name__ == "__main__":
    print(f"{'ms':<24}{'kernel':>9}{'gradient':>10}{f'{CASES} cases':>14}{'gradient':>10}")
    for name, kernel, (first, *rest) in CALLS:
        slopes = geoforms.gradient(kernel)
        slopes(first, *rest)  # which imports what it needs
        many = first * np.linspace(0.9, 1.1, CASES)
        one, all_ = (
            [milliseconds(partial(each, x, *rest), repeats) for each in (kernel, slopes)]
            for x, repeats in ((first, 20), (many, 1))
        )
        print(f"{name:<24}{one[0]:9.3f}{one[1]:10.1f}{all_[0]:14.0f}{all_[1]:10.0f}", flush=True)
