"""Empirical formulas, and calls between kernels whose numbers are in different units."""

import math

import pytest
from sympy import Max, Piecewise, Rational, Symbol, exp, log, sqrt
from sympy.physics import units

from formwright import FormwrightError, Module, Quantity, in_unit, lambdify

PSI = 0.45359237 * 9.80665 / 0.0254**2 / 1e6  # in MPa, by definition


demo = Module("demo", "A test.")


def stated(name, unit):
    return Quantity(name, name, unit=unit, above=0)


def kernel(inputs, output, formula):
    return demo.kernel(f"k{len(demo.kernels)}", "A test.", inputs, {output: formula})


fc, fc_psi, e, e_psi = map(stated, ["fc", "fc_psi", "e", "e_psi"], ["MPa", "psi"] * 2)
load, area, depth, span = map(stated, ["load", "area", "d", "span"], ["kN", "mm^2", "mm", "m"])
celsius, kelvins = stated("celsius", "degC"), stated("kelvins", "K")
stress, number = Quantity("stress", "in any unit", "stress"), Quantity("number", "a number")
length, force = Quantity("length", "any", "length"), Quantity("force", "any", "force")
modulus = kernel([fc], e, 4700 * sqrt(fc))
vapour = kernel([celsius], stated("pressure", "kPa"), exp(17 * celsius / (celsius + 237)))
pressure = kernel([force, length], stress, force / length**2)
plastic = kernel([stated("limit", "%")], number, (stated("limit", "%") - 10) / 111)


@pytest.mark.parametrize(
    ("unit", "given", "dimension"),
    [
        ("MPa", "1", "force/length^2"),
        ("gpm", "1", "length^3/time"),
        ("pcf", "force/length^3", "force/length^3"),
        ("pcf", "mass/length^3", "mass/length^3"),
        ("s/ft^(1/3)", "1", "time/length^(1/3)"),
        ("%", "1", "1"),
    ],
)
def test_a_unit_gives_the_dimension(unit, given, dimension):
    assert Quantity("x", "x", given, unit=unit).but(above=0).declared.dimension == dimension


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: Quantity("x", "x", "length", unit="MPa"), "'MPa' measures"),
        (lambda: Quantity("x", "x", unit="cubit"), "is not known"),
        (lambda: Quantity("x", "x", unit=units.meter), "as text"),
        (lambda: Quantity("x", "x", "MPa"), "unit='MPa'"),
        (lambda: Quantity("x_deg", "x", "angle", unit="rad"), "an angle is in degrees"),
        (lambda: kernel([stress], stress, 4700 * sqrt(stress)), "state the unit of stress"),
        (lambda: kernel([number], stress, 6 * number), "state the unit of stress"),
        (lambda: kernel([fc, length], force, fc * length**2), "add unit= to length, force"),
        (lambda: kernel([stress], stress, modulus(stress)), "add unit= to stress"),
        (
            lambda: kernel([stress], stress, sqrt(stress * units.pascal)),
            "SymPy's units.*unit='MPa'",
        ),
        (lambda: kernel([load, area], fc, load / area), r"in_unit\(value, 'MPa'\)"),
        (lambda: kernel([depth, span], number, depth / span), r"in_unit\(value, '1'\)"),
        (lambda: kernel([span], depth, span / 250), r"in_unit\(value, 'mm'\)"),
        (lambda: kernel([celsius], kelvins, celsius), r"in_unit\(value, 'K'\)"),
        (lambda: kernel([fc_psi], e, modulus(fc_psi)), "fc of demo.k0 is in MPa"),
        (lambda: kernel([fc_psi], e, modulus(Max(fc_psi / 2, 9))), "fc of demo.k0 is in MPa"),
        (lambda: kernel([fc], e_psi, modulus(fc) / 2), "e_psi is in psi"),
        (lambda: kernel([fc, e_psi], number, e_psi / modulus(fc)), "is a pure number"),
        (lambda: kernel([fc, e_psi], number, log(e_psi / modulus(fc))), "ratio of different units"),
        (
            lambda: kernel([fc, e_psi], number, Piecewise((1, e_psi < modulus(fc)), (2, True))),
            "another unit",
        ),
        (lambda: kernel([kelvins], stated("pressure", "kPa"), vapour(kelvins)), "is in degC"),
        (lambda: kernel([number], number, plastic(number)), "is in %"),
        (lambda: kernel([load, depth], fc, pressure(load, depth)), "another unit"),
        (lambda: kernel([number, e_psi], e_psi, sqrt(e_psi * modulus(number))), "its caller's"),
        (lambda: kernel([fc.but(unit="psi")], e, 4700 * sqrt(fc)), "the input is in psi"),
        (lambda: lambdify([fc_psi, Symbol("x")], Symbol("x") * modulus(fc_psi)), "is in MPa"),
        (lambda: in_unit(stress, "MPa"), "stress states no unit"),
        (lambda: in_unit(sqrt(fc), "psi"), "empirical formula gets its unit"),
        (lambda: in_unit(fc + fc_psi, "psi"), "convert each"),
        (lambda: in_unit(celsius - 20, "K"), "a temperature or a difference"),
    ],
)
def test_refused(attempt, words):
    with pytest.raises(FormwrightError, match=words):
        attempt()


def test_a_kernel_in_any_consistent_set_is_not_given_two():
    width = Quantity("width", "any", "length")
    slope = kernel([length, width], number, length / width)
    with pytest.raises(FormwrightError, match="one consistent set"):
        kernel([depth, span], number, slope(depth, span))
    ratio = kernel([depth, span], number, slope(depth, in_unit(span, "mm")))
    assert lambdify([depth, span], ratio(depth, span))(500, 2) == 0.25


def test_conversions_that_are_written_out_are_left_alone():
    rain, land = stated("rain", "mm/h"), stated("land", "ha")
    flow = kernel([rain, land], stated("flow", "m^3/s"), rain * land / 360)
    shear = kernel([fc, area], load, Rational("0.17") * sqrt(fc) * area / 1000)
    strength = kernel([number], fc, 6 * number)
    assert lambdify(span, kernel([span], depth, 1000 * span / 250)(span))(5) == 20
    both = lambdify([rain, land, number, area], [flow(rain, land), shear(strength(number), area)])
    assert both(90, 2, 6, 1000) == pytest.approx([0.5, 1.02], rel=1e-15)


def test_in_unit_converts_exactly():
    us = kernel([fc_psi], e_psi, in_unit(modulus(in_unit(fc_psi, "MPa")), "psi"))
    mean = kernel([load, depth], fc, in_unit(pressure(load, depth), "MPa"))
    formulas = [us(fc_psi), mean(load, depth), vapour(in_unit(kelvins, "degC"))]
    expected = [4700 * math.sqrt(4000 / PSI), 3, math.exp(17 * 20 / 257)]
    found = lambdify([fc_psi, load, depth, kelvins], formulas)(4000, 30, 100, 293.15)
    assert found == pytest.approx(expected, rel=1e-13)
