"""Degrees where radians belong, or the reverse, stop a derivation. Sound formulas go through."""

import pytest
import sympy as sp
from sympy import Rational

import formwright
from formwright import Accuracy, FormwrightError, Module, Quantity, blocks

phi, psi = (Quantity(name, "an angle", "angle") for name in ("phi_deg", "psi_deg"))
s, time = Quantity("s", "a number"), Quantity("time", "a time", "time")
spin = Quantity("spin", "a rate of turning", "angle/time")
NUMBER, ANGLE = Quantity("r", "a number"), Quantity("beta_deg", "an angle", "angle")
_callees = Module("callees", "A test.")
NAMES = {
    **vars(sp),
    **vars(blocks),
    **{name: getattr(formwright, name) for name in formwright.__all__},
    **{each.name.removesuffix("_deg"): each for each in (phi, psi, s, time, spin)},
    **{name: sp.Symbol(name, real=True) for name in "tu"},
    "k": sp.Symbol("k", integer=True),
    "sine_of_degrees": _callees.kernel("a", "A test.", [phi], {NUMBER: sp.sin(sp.rad(phi))}),
    "sine_of_radians": _callees.kernel("b", "A test.", [s], {NUMBER: sp.sin(s)}),
    "slope_in_degrees": _callees.kernel("c", "A test.", [s], {ANGLE: sp.deg(sp.atan(s))}),
    "slope_in_radians": _callees.kernel("d", "A test.", [s], {NUMBER: sp.atan(s)}),
}


def declare(output, formula, **more):
    inputs = [phi, psi, s, time, spin]
    value = eval(formula, NAMES)
    return Module("demo", "A test.").kernel("run", "A test.", inputs, {output: value}, **more)


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("(1 - sin(phi))/(1 + sin(phi))", "sin takes radians, but phi_deg is in degrees"),
        ("tan(pi/4 + phi/2)", "part of phi_deg/2 \\+ pi/4 is in degrees"),
        ("tan(45 - phi/2)", "in degrees"),
        ("tan(45 - rad(phi)/2)", "the 45 in .* is in degrees"),
        ("cos(rad(phi) - psi)", "in degrees"),
        ("sec(s*phi)", "in degrees"),
        ("sin(phi/180)", "in degrees"),
        ("sin(pi*phi)", "lacks the pi or the 180"),
        ("sin(rad(rad(phi)))", "converted twice"),
        ("sin(rad(atan(s)))", "converted twice"),
        ("sin(deg(phi))", "converted twice"),
        ("cos(deg(atan(s)))", "in degrees"),
        ("cos(spin*time)", "in degrees"),
        ("incomplete_f(phi, s)", "incomplete_f takes radians"),
        ("sin(named('half', named('gap', phi - psi)/2))", "half is in degrees"),
        ("sin(Piecewise((rad(phi), s > 0), (Max(psi, 0), True)))", "in degrees"),
        ("sin(sqrt(phi**2 + psi**2))", "in degrees"),
        ("Piecewise((1, cos(phi) > s), (0, True))", "in degrees"),
        ("Piecewise((1, phi > atan(s)), (0, True))", "left side is in degrees and the right"),
        ("Piecewise((1, phi > pi/4), (0, True))", "right side is in radians"),
        ("Sum(sin(k*phi)/k, (k, 1, 5))", "in degrees"),
        ("root(sin(t) - s, t, between=(0, phi))", "in degrees"),
        ("cos(root(tan(rad(t)) - s, t, between=(0, 80)))", "in degrees"),
        ("cos(root(sine_of_degrees(t) - s, t, between=(0, 80)))", "in degrees"),
        ("sin(slope_in_degrees(s))", "in degrees"),
        ("sine_of_radians(phi)", "in the call callees.b.*sin takes radians"),
        ("sine_of_degrees(rad(phi))", "phi_deg of callees.a is an angle in degrees, but"),
    ],
)
def test_degrees_are_refused_where_radians_belong(formula, cause):
    with pytest.raises(FormwrightError, match=rf"{cause}.*: rad\(\) turns degrees into radians"):
        declare(NUMBER, formula)


@pytest.mark.parametrize(
    "formula",
    [
        "atan(s)",
        "atan2(s, 2)/2",
        "rad(phi)",
        "phi + atan(s)",
        "90 - acos(s)",
        "pi/4 + phi/2",
        "180*atan(s)",
        "deg(phi)",
        "deg(deg(asin(s)))",
        "(1 - phi/100)*atan(s)",
        "Min(phi, named('slope', atan(s)))",
        "Piecewise((pi/2, s > 1), (deg(asin(s)), True))",
        "root(t*tan(t) - s, t, between=(0, pi/2))",
        "root(tan(t) - s, t, between=(0, 1))",
        "root(t - s*t**3 - atan(s), t, between=(0, 1))",
        "root(sine_of_radians(t) - s, t, between=(0, 1))",
        "minimum((u - s)**2 - sin(t), {t: (0, 3), u: (0, 3)}).at[0]",
        "slope_in_radians(s)",
    ],
)
def test_radians_are_refused_as_an_angle(formula):
    with pytest.raises(
        FormwrightError, match=r"beta_deg is an angle in degrees, but .*deg\(\) rad"
    ):
        declare(ANGLE, formula)


SOUND_NUMBERS = [
    "sin(phi*pi/180) + tan(pi/4 + rad(phi)/2) + tan(rad(45 - phi/2))",
    "sin(pi*named('turns', phi/180)) + cos(named('to_radians', pi/180)*phi)",
    "sin(phi/Rational('57.3')) + cos(phi*Rational('0.01745')/2)",
    "1 - phi/100 + exp(phi/20) + sqrt(phi) + atan(s) + tanh(phi/30) + log(phi)",
    "sin(s*(1 - phi/100)) + sin(rad(phi*(1 - psi/100))) + sin(rad(28 + 15*s))",
    "sin(pi*phi/psi) + sin(pi*phi/(90 + psi)) + sin(pi*phi/s) + cos(pi*phi/90)",
    "sin(s + 30) + cos(pi*s) + sin(s/pi) + sin(2*atan(s)) + sin(pi*atan(s))",
    "sin(200*s/pi) + sin(4*s*rad(phi)/pi) + sin(pi*s*rad(phi)/100)",
    "cos(rad(spin*time)) + sin(rad(slope_in_degrees(s))) + sin(slope_in_radians(s))",
    "Piecewise((1, phi > deg(atan(s))), (2, rad(phi) < pi/4), (3, phi/100 < atan(s)), (0, True))",
    "sine_of_degrees(deg(atan(s))) + sine_of_degrees(30) + sine_of_radians(rad(phi))",
    "cos(root(tan(t) - s, t, between=(0, rad(phi))))",
    "Sum(sin(k*rad(phi))/k + cos(pi*k/100), (k, 1, 5))",
]
SOUND_ANGLES = [
    "atan(s)*180/pi",
    "atan(s)*Rational('57.3')",
    "45 + phi/2 + pi*s/100 + deg(pi*s*atan(s)/64)",
    "deg(pi/4 + rad(phi)/2) - deg(pi/2 - acos(s))",
    "28 + 15*s + 10*atan(s) + phi*Rational('0.035')",
    "phi*(1 + atan(s)) + psi*sin(rad(phi)) + spin*time",
    "deg(s) + deg(atan(tan(rad(phi))/s)).diff(phi)*psi",
    "Piecewise((90, s > 1), (deg(asin(s)), True))",
    "deg(root(t*tan(t) - s, t, between=(0, pi/2)))",
    "root(tan(rad(t)) - s, t, between=(0, 80))",
    "root(t - phi - deg(atan(s*t)), t, between=(0, 80))",
    "deg(slope_in_radians(s)) + slope_in_degrees(s)",
]


@pytest.mark.parametrize(
    ("output", "formula"),
    [*((NUMBER, each) for each in SOUND_NUMBERS), *((ANGLE, each) for each in SOUND_ANGLES)],
)
def test_a_sound_formula_is_declared_as_it_stands(output, formula):
    assert declare(output, formula).outputs[output].free_symbols <= {phi, psi, s, time, spin}


def test_defaults_and_governing_equations_are_checked_but_an_error_scale_is_any_size():
    with pytest.raises(FormwrightError, match="default of psi_deg is an angle in degrees"):
        Module("demo", "A test.").kernel(
            "run", "A test.", [s, psi], {NUMBER: s * psi}, defaults={psi: sp.atan(s)}
        )
    with pytest.raises(FormwrightError, match="tan takes radians"):
        declare(ANGLE, "deg(atan(s))", satisfies=[sp.Eq(sp.tan(ANGLE), s)])
    scale = {ANGLE: sp.pi * Rational(1, 2)}
    assert declare(ANGLE, "deg(atan(s))", accuracy=Accuracy(scale=scale)).accuracy.scale == scale
