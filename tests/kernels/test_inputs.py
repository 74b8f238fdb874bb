"""The kinds of argument that people pass, through the driver that all kernels share."""

import pickle
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr

from geoforms import DomainError, cofferdam, mp, shaft, shell

UNITS = pint.UnitRegistry()


@pytest.mark.parametrize(
    "k",
    [
        np.array([1, 2], dtype=np.int8),
        np.array([1, 2], dtype=np.float32),
        np.array([1, 2], dtype=np.longdouble),
        np.array([1, 2], dtype=">f8"),
        np.array([2.0, 0.0, 1.0])[::-2],
        np.ma.array([1, 2]),
        (1, 2.0),
        range(1, 3),
        [Fraction(1), Decimal(2)],
        pd.Series([1, 2], dtype="Int64", index=["unit", "units"]),
    ],
    ids=repr,
)
def test_numbers_of_every_kind(k):
    result = shell.collapse_load(k, "clamped")
    assert (type(result), result.dtype, result.tolist()) == (np.ndarray, np.float64, [9, 15])
    assert mp.shell.collapse_load(k, "clamped").tolist() == [9, 15]


@pytest.mark.parametrize("k", [np.float32(2), np.int64(2), np.array(2.0), Fraction(2)], ids=repr)
def test_single_numbers_give_a_float(k):
    result = shell.collapse_load(k, "clamped")
    assert (type(result), result) == (float, 15)


@pytest.mark.parametrize(
    ("k", "words"),
    [
        (np.ma.array([1, 2], mask=[0, 1]), "at index 1, but it must be unmasked"),
        ([1, np.ma.masked], "at index 1, but it must be unmasked"),
        (pd.Series([1, None], dtype="Float64"), "at index 1"),
        (3 * UNITS.m, "no unit attached"),
        (np.ones(2) * UNITS.degree, "no unit attached"),
        ([1, 3 * UNITS.degree], "at index 1, but it must be a bare number"),
        (pd.Series([3 * UNITS.degree], dtype=object), "at index 0, but it must be a bare number"),
        (np.array([1 + 0j]), "a real number"),
        ("0.1", "'0.1', but it must be a real number"),
        (None, "a real number"),
        (True, "not a truth value"),
        (np.array([True]), "not a truth value"),
        (np.array([1], dtype="timedelta64[ns]"), "a real number"),
        (10**400, "an integer of 1329 bits"),
        ([[1, 2], [3]], "rectangular"),
        ([[1, 2], [-3, 4]], r"k = -3 at index \(1, 0\), but it must be finite and at least 0"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_what_is_refused(k, words):
    with pytest.raises(DomainError, match=words) as caught:
        shell.collapse_load(k, "free")
    assert isinstance(caught.value, ValueError)
    assert pickle.loads(pickle.dumps(caught.value)).argument == "k"


@pytest.mark.parametrize("base", ["fixed", "Free", None, 1, ["free", "pinned"]], ids=repr)
def test_an_unknown_choice_lists_the_options(base):
    for function in (shell.collapse_load, mp.shell.collapse_load):
        with pytest.raises(DomainError, match="one of 'free', 'simply_supported', 'clamped'"):
            function(0.1, base)


def test_shapes_that_do_not_fit_are_named():
    with pytest.raises(DomainError, match=r"u has shape \(2,\), k has shape \(3,\)"):
        shell.stress_field([0, 1], [1, 2, 3], "free")


def test_many_blocks_in_any_memory_order():
    u, k = np.linspace(0, 1, 211)[:, None], np.geomspace(1e-4, 1, 157)
    whole = shell.stress_field(np.asfortranarray(np.broadcast_to(u, (211, 157))), k, "clamped")
    for row in (0, 52, 53, 210):
        assert np.array_equal(np.array(whole)[:, row], shell.stress_field(u[row], k, "clamped"))


def test_a_bound_that_depends_on_another_argument_names_the_first_bad_index():
    loads = np.full(20000, 1.2)
    loads[[12345, 19000]] = 1.5
    with pytest.raises(DomainError, match=r"f = 1\.5 at index 12345, .* ceiling = 1\.44151844"):
        shell.least_k(loads, "free")


def test_a_result_too_large_for_a_float_is_an_error():
    with pytest.raises(DomainError, match=r"at index 1 has no finite result"):
        shell.collapse_load([1, 1e308], "clamped")


def test_extreme_units_give_the_right_number():
    result = cofferdam.stability(1e200, 1e200, 1e-200, 30, 1e200, 1e300, "free")
    assert result == pytest.approx((1e-100, 1, 3), rel=1e-14, abs=0)


def test_the_twin_takes_each_kind_of_number_as_exact():
    with mpmath.workdps(50):
        assert mp.shell.collapse_load("0.1", "clamped") == mpmath.mpf("3.6")
        assert mp.shell.collapse_load(0.1, "clamped") == 3 + 6 * mpmath.mpf(0.1)
        assert mp.shell.collapse_load("1/3", "clamped") == 5
        finer = 1 + mpmath.mpf(2) ** -100
    assert mp.shell.least_k(finer, "clamped") == mpmath.mpf(2) ** -300 / 24


@pytest.mark.parametrize(
    "k", ["nan", "two", "1e999999999", "1/0", mpmath.inf, mpmath.mpc(1, 1)], ids=str
)
def test_what_the_twin_refuses(k):
    with pytest.raises(DomainError, match=r"^k = "):
        mp.shell.collapse_load(k, "free")


@pytest.mark.parametrize("bad", [-1.0, np.nan, np.inf])
def test_a_large_array_is_checked_to_its_end_and_before_any_later_argument(bad):
    depths = np.ones((300, 400))
    depths[299, 398] = bad
    # A fault in a constant range, in a range that is a formula, in the shapes, and none.
    for others in [(91, 1), (30, 0.01), ([30, 31], 1), (30, 1), (np.empty((0, 1, 1)), 1)]:
        with pytest.raises(DomainError) as caught:
            shaft.coefficients(depths, *others)
        assert (caught.value.argument, caught.value.index) == ("depth_ratio", (299, 398))


def along(name, values, **more):
    return xr.DataArray(values, dims=name, **more)


@pytest.mark.parametrize("module", [shaft, mp.shaft])
@pytest.mark.parametrize(
    ("depth", "radius", "words"),
    [
        (along("z", [5, 10]), along("r", [2, 3]), r"\('z',\) and \('r',\).*xarray.broadcast"),
        (along(("z", "r"), np.ones((2, 2))), along(("r", "z"), np.ones((2, 2))), "by position"),
        (along(("z", "r"), np.ones((2, 2))), along("z", [2, 3]), "by position"),
        (
            along("z", [5, 10], coords={"z": [0, 1]}),
            along("z", [2, 3], coords={"z": [1, 0]}),
            "align",
        ),
        (along("z", [5, 10]), along("z", [2]), "align"),
        (along("z", np.array([5.0, 10]) * UNITS.ft), 3, "no unit attached"),
        (along("z", [5, 10], attrs={"units": "ft"}), 3, "no unit attached"),
        ([along("z", np.array([5.0, 10]) * UNITS.ft)], 3, "no unit attached"),
    ],
)
def test_labelled_arrays_are_never_mispaired_or_stripped(module, depth, radius, words):
    with pytest.raises(DomainError, match=words):
        module.pressure(depth, radius, 19, 30)


def test_labelled_arrays_that_agree_and_the_advice_for_those_that_do_not():
    depth, radius = along("z", [5, 10, 20]), along("r", [2, 3])
    right = [[shaft.pressure(z, r, 19, 30) for r in (2, 3)] for z in (5, 10, 20)]
    grid = xr.broadcast(depth, radius)
    by_name = xr.apply_ufunc(shaft.pressure, depth, radius, 19, 30)
    for found in (shaft.pressure(*grid, 19, 30), shaft.pressure(grid[0], radius, 19, 30), by_name):
        assert np.allclose(found, right, rtol=1e-13, atol=0)
