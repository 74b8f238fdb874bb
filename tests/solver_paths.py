"""Hold a solver's single floats, arrays and twin to one expected result."""

import mpmath
import numpy as np
import pytest

import formwright

# More than the twin takes by itself, so that doubtful cases go through the wide numbers.
CASES = 8


def on_every_path(function, *case):
    yield function(*map(float, case))
    yield [column[-1] for column in function(*(np.full(CASES, float(x)) for x in case))]
    yield function.mp(*case)


def check(function, case, expected):
    for found in on_every_path(function, *case):
        assert list(map(float, found)) == pytest.approx(
            list(map(float, expected)), rel=1e-13, abs=0
        )


def check_refused(function, case, message):
    for path in (function, function.mp):
        with pytest.raises(formwright.ConvergenceError, match=message):
            path(*map(float, case))


def solved_by_mpmath(equations, start):
    with mpmath.workdps(40):
        return list(mpmath.findroot(equations, start))
