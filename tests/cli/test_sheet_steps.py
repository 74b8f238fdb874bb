"""The steps on a sheet are as right as its results, though they may need more precision."""

from pathlib import Path

import mpmath

from formwright.calc.working import follow
from formwright.catalogue import open_library

DERIVATION = """
x = Quantity("x", "an input")
gap = named("gap", 1 - tanh(x))
m = Module("demo", "A test.")
m.kernel("run", "A test.", [x], {Quantity("r", "a result"): 3 + sin(gap)})
"""


def test_a_step_that_the_result_hardly_needs_is_right_or_said_to_be_unknown(build):
    package = build(DERIVATION)
    kernel = open_library(Path(package.__file__).parent).kernels["demo.run"]
    gap, result = (step.value for step in follow(kernel, {"x": 300}))
    assert mpmath.almosteq(gap, 2 * mpmath.exp(-600), 1e-15, 0)
    assert result == 3
    assert [step.value for step in follow(kernel, {"x": 1e9})] == ["not known", 3]
