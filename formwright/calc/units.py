"""The unit in which an input is given or a result is shown, and how it is converted."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from ..errors import FormwrightError
from ..expressions.dimensions import parse_dimension
from ..expressions.units import UnitError, measure
from .fields import Field, find_field, plain
from .messages import quoted

_PURE = {"-", "1", "--", "none", "unitless", "dimensionless", "ratio"}
_US_NAMES = {
    "m": "ft", "kN": "lbf", "kPa": "psf", "t": "slug", "K": "degR",
    "mm": "in", "cm": "in", "km": "mile", "N": "lbf", "MN": "kip", "Pa": "psf", "MPa": "psi",
    "GPa": "ksi", "kg": "lb", "g": "lb", "L": "gal", "degC": "degF", "delta_degC": "delta_degF",
}  # fmt: skip
_US_HABITS = {"lbf/ft^3": "pcf", "lbf/in^2": "psi"}
_VISCOSITY = parse_dimension("stress*time")
_ROUGHNESS = parse_dimension("time/length^(1/3)")


@dataclass(frozen=True)
class Unit:
    """A number in it, times ``factor`` and plus ``offset``, is in the unit that bare numbers use."""

    name: str
    factor: Fraction = Fraction(1)
    offset: Fraction = Fraction(0)

    @property
    def converts(self) -> bool:
        return self.factor != 1 or self.offset != 0

    @property
    def inverse(self) -> Unit:
        return Unit("", 1 / self.factor, -self.offset / self.factor)

    def convert(self, top: int, bottom: int) -> tuple[int, int]:
        """From a ratio to a ratio, which is many times faster than with fractions."""
        (a, b), (c, d) = self.factor.as_integer_ratio(), self.offset.as_integer_ratio()
        return top * a * d + bottom * b * c, bottom * b * d

    def heading(self, name: str) -> str:
        return f"{name} [{self.name}]" if self.name else name


def read_unit(text: str, field: Field) -> Unit:
    """The unit that ``text`` names, provided that it can measure the field."""
    name = text.strip()
    if not name or name == field.unit or (not field.unit and name.casefold() in _PURE):
        return Unit(field.unit)
    try:
        return _converting(name, field)
    except UnitError as reason:
        wanted = f"in {field.unit} or the like" if field.unit else "a pure number"
        raise FormwrightError(
            f"the unit {quoted(name)} {reason}: {field.name} is {wanted}"
        ) from None


def fits(text: str, field: Field) -> bool:
    try:
        return not field.options and read_unit(text, field) is not None
    except FormwrightError:
        return False


def result_units(
    owner: str, outputs: Sequence[Field], system: str, requests: Sequence[str]
) -> list[Unit]:
    """A unit for each output: the one requested as ``name=unit``, or else that of the system."""
    names = {each.name: _us_name(each.unit) if system == "us" else each.unit for each in outputs}
    for request in requests:
        name, _, unit = request.partition("=")
        if not unit.strip():
            raise FormwrightError(f"--unit takes RESULT=UNIT, not {quoted(request)}")
        # The entries of a matrix may differ in dimension, so it goes to those that it can measure.
        entries = [each for each in outputs if each.index and plain(each.field) == plain(name)]
        if not entries or name.strip() in names:
            entries = [find_field(name, outputs, owner, "result")]
        for each in [each for each in entries if fits(unit, each)] or entries:
            names[each.name] = unit
    return [read_unit(names[each.name], each) for each in outputs]


def caution(field: Field, unit: Unit | None) -> str:
    """What to tell someone who gives a number in this unit, or in none, since it may be misread."""
    name, dimension = field.name, parse_dimension(field.dimension)
    if unit is not None:
        if dimension == _ROUGHNESS and unit.converts:
            return f"Note: {name} in {unit.name} is not the n of Manning's tables, which is in s/m^(1/3)."
        if field.dimension != "temperature" or "delta" in unit.name + field.unit:
            return ""
        if unit.offset:
            return (
                f"Note: {name} in {unit.name} is taken as a temperature, so 0 is "
                f"{float(unit.offset):g} {field.unit}. A difference is in delta_degC or delta_degF."
            )
        is_scale = unit.name != field.unit and (measure(unit.name, "K").zero or _zero(field))
        return f"Note: {name} in {unit.name} is taken as a difference." if is_scale else ""
    if field.states_unit:
        return ""
    if field.dimension == "temperature" and not field.is_difference:
        return f"Note: {name} has no unit, so it is taken in K. For Celsius, give it in degC."
    powers = dict(dimension.powers)
    if dimension == _VISCOSITY:
        usual = "Pa*s"
    elif "mass" in field.dimension or 0 != powers.get("time", 0) == 2 * powers.get("force", 0):
        usual = re.sub(r"\bt\b", "kg", field.unit).replace("kN", "N")
    else:
        return ""
    return (
        f"Warning: {name} has no unit, so it is taken in {field.unit}, not {usual}, to go with kN "
        f"and kPa. Give it in {usual} if that was meant, or in {field.unit}."
    )


def as_weight(unit: str) -> str:
    """``tf/m3`` for ``t/m3``."""
    weights = {"t": "tf", "tonne": "tf", "tonnes": "tf", "Mg": "tf", "kg": "kgf", "g": "gf"}
    return re.sub(
        "^[A-Za-z]+", lambda x: weights.get(x[0]) or weights.get(x[0].lower(), x[0]), unit
    )


def pretty(unit: str) -> str:
    """``kN*m/m^3`` as it is printed in a book."""
    raised = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
    text = re.sub(r"\^(-?\d+)(?![./]?\d)", lambda power: power[1].translate(raised), unit)
    text = re.sub(r"(?:delta_)?deg(?=[CFR]\b)", "°", text).replace("*", "·")
    return "°" if text == "deg" else text


def _us_name(unit: str) -> str:
    name = re.sub(r"[A-Za-z_]+", lambda word: _US_NAMES.get(word[0], word[0]), unit)
    return _US_HABITS.get(name, name)


def _zero(field: Field) -> Fraction:
    return measure(field.unit, "K").zero


@lru_cache(maxsize=1024)
def _converting(name: str, field: Field) -> Unit:
    wanted = measure(field.unit, field.default_unit)
    given = measure(name, field.default_unit)
    if given.roots != wanted.roots:
        ours, theirs = dict(wanted.roots), dict(given.roots)
        is_mass = theirs.get("second", 0) - 2 == ours.get("second") and "gram" in theirs
        is_mass = is_mass and as_weight(name) != name
        why = " (it is a scale of temperature, with a zero of its own)" * bool(given.zero)
        raise UnitError(
            "has the wrong dimension"
            + f" (a mass is not a force: its weight is in {as_weight(name)})" * is_mass
            + why
        )
    if field.is_difference or given.zero == wanted.zero:
        return Unit(name, given.over(wanted))
    if "delta" in name.casefold():
        raise UnitError("is for a difference of temperatures")
    return Unit(name, given.over(wanted), (given.zero - wanted.zero) * measure("K").over(wanted))
