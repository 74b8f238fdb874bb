"""What every kernel promises, whatever it computes."""

import doctest
import importlib
import inspect
import math
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import mpmath
import numpy as np
import pandas as pd
import pytest

import geoforms
from catalogue import KERNELS, MODULES, as_tuple

every_kernel = pytest.mark.parametrize("kernel", KERNELS, ids=str)


def numeric_example(kernel):
    return [(name, value) for name, value in kernel.example.items() if not isinstance(value, str)]


@every_kernel
def test_floats_give_floats_by_position_or_keyword(kernel):
    result = kernel.function(**kernel.example)
    assert result == kernel.function(*kernel.example.values())
    assert {type(value) for value in as_tuple(result)} == {float}
    names = tuple(output["name"] for output in kernel.record["outputs"])
    assert getattr(result, "_fields", names[:1]) == names


@every_kernel
def test_each_argument_broadcasts_and_is_left_unchanged(kernel):
    expected = as_tuple(kernel.function(**kernel.example))
    for name, value in kernel.example.items():
        array = np.full((2, 3), value)
        array.flags.writeable = False
        for given in (array, [value], pd.Series([value] * 2), array[:0]):
            results = as_tuple(kernel.function(**kernel.example | {name: given}))
            for result, single in zip(results, expected, strict=True):
                assert (type(result), result.dtype) == (np.ndarray, np.float64)
                assert result.shape == np.shape(given)
                np.testing.assert_allclose(result, single, rtol=1e-9, atol=1e-12)


@every_kernel
@pytest.mark.parametrize("bad", [math.nan, math.inf, -math.inf, 1j], ids=str)
def test_what_is_no_finite_real_number_is_refused(kernel, bad):
    for name, value in numeric_example(kernel):
        for function in (kernel.function, kernel.twin):
            with pytest.raises(geoforms.DomainError, match=f"^{name} = "):
                function(**kernel.example | {name: bad})
            with pytest.raises(geoforms.DomainError, match=f"^{name} = .* at index 1, but it must"):
                function(**kernel.example | {name: [value, bad]})


@every_kernel
def test_the_first_float_outside_each_bound_is_refused(kernel):
    for each in kernel.numbers:
        outside = [each[key] for key in ("above", "below") if key in each]
        outside += [
            math.nextafter(each[key], away)
            for key, away in (("at_least", -math.inf), ("at_most", math.inf))
            if key in each
        ]
        for value in outside:
            for function in (kernel.function, kernel.twin):
                with pytest.raises(geoforms.DomainError) as caught:
                    function(**kernel.example | {each["name"]: value})
                assert (caught.value.argument, caught.value.value) == (each["name"], value)
                assert each["allowed"] in str(caught.value)


@every_kernel
def test_the_twin_has_the_same_signature_and_follows_the_precision(kernel):
    assert inspect.signature(kernel.twin) == inspect.signature(kernel.function)
    with mpmath.workdps(80):
        fine = as_tuple(kernel.twin(**kernel.example))
    with mpmath.workdps(40):
        coarse = as_tuple(kernel.twin(**kernel.example))
        assert mpmath.mp.dps == 40
        for one, other in zip(coarse, fine, strict=True):
            assert isinstance(one, mpmath.mpf)
            assert one == other or abs(one - other) <= abs(other) * 1e-40


@every_kernel
def test_kernels_and_results_pickle(kernel):
    for function in (kernel.function, kernel.twin):
        assert pickle.loads(pickle.dumps(function)) is function
        result = function(**kernel.example)
        assert pickle.loads(pickle.dumps(result)) == result


def test_kernels_and_twins_are_safe_in_threads():
    def run(kernel):
        in_lists = {name: [value] * 3 for name, value in kernel.example.items()}
        return np.array(kernel.function(**in_lists)).tolist(), kernel.twin(**kernel.example)

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with mpmath.workdps(30), ThreadPoolExecutor(4) as pool:
            assert list(pool.map(run, KERNELS * 2)) == list(map(run, KERNELS)) * 2
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.parametrize("name", MODULES)
def test_the_examples_in_the_docstrings(name):
    outcome = doctest.testmod(importlib.import_module(f"geoforms.{name}"))
    assert outcome.attempted > 0
    assert outcome.failed == 0


def test_the_kernels_import_numpy_and_nothing_else():
    script = (
        "import sys, numpy; before = set(sys.modules)\n"
        f"from geoforms import {', '.join(MODULES)}\n"
        "print(*{name.split('.')[0] for name in set(sys.modules) - before} - "
        "sys.stdlib_module_names)"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert set(run.stdout.split()) - {"numpy"} == {"geoforms"}
