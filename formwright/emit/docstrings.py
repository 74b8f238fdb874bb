"""NumPy-style docstrings for generated modules, kernels and results."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence

import sympy as sp

from ..declare.modules import Module
from ..expressions.fields import Field
from ..expressions.names import public_name
from ..expressions.needs import needs_sentence
from ..expressions.quantities import Choice, Input, Quantity
from ..expressions.sequences import Sequential
from ..expressions.wording import describe_range, text
from .examples import example_results
from .interface import Interface, literal
from .outline import Heading, outline
from .printers import call_lines

_WIDTH = 92
_MOST_FORMULA_LINES = 45
_MOST_ENTRIES_SHOWN = 3


def as_docstring(lines: Sequence[str], indent: int = 0) -> str:
    """Whatever the lines hold, they stay text."""
    body = "\n".join(lines).strip().replace("\\", "\\\\").replace('"""', r"\"\"\"")
    body = "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in body)
    closing = "\n" if "\n" in body or body.endswith('"') else ""
    return textwrap.indent(f'"""{body}{closing}"""', " " * indent)


def _wrapped(words: str, first: str = "", later: str | None = None) -> list[str]:
    rest = first if later is None else later
    return textwrap.wrap(
        words,
        _WIDTH,
        initial_indent=first,
        subsequent_indent=rest,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _section(title: str, lines: Sequence[str]) -> list[str]:
    return ["", title, "-" * len(title), *lines] if lines else []


def sentence(words: str) -> str:
    """With a full stop, and a capital unless the first word is a symbol."""
    first = words.split(" ", 1)[0]
    words = words[:1].upper() + words[1:] if first.isalpha() and len(first) > 1 else words
    return words if words.endswith((".", "?", "!")) else words + "."


def dimension_words(quantity: Quantity) -> str:
    dimension = quantity.declared.dimension
    words = {"1": "dimensionless", "angle": "degrees"}.get(dimension, dimension)
    return f"in {quantity.unit}" if quantity.declared.unit else words


def meaning(each: Input) -> str:
    if isinstance(each, Choice):
        return sentence(each.meaning)
    return sentence(f"{each.declared.meaning} [{dimension_words(each)}]")


def module_docstring(module: Module) -> str:
    lines = module.summary.splitlines()
    for title, sentences in (("Assumes", module.premises), ("Leaves out", module.leaves_out)):
        lines += _section(
            title, [line for each in sentences for line in _wrapped(each, "- ", "  ")]
        )
    lines += _section("Requirements", _wrapped(needs_sentence(module.kernels.values())))
    return as_docstring(lines + _section("Source", _wrapped(module.source)))


def _entry(each: Input, kind: str, extra: str = "") -> list[str]:
    allowed = describe_range(each)
    words = " ".join([meaning(each), *([sentence(allowed)] * (allowed != "finite")), extra])
    return [f"{public_name(each.name)}{kind}", *_wrapped(words, "    ")]


def shape_words(field: Field) -> str:
    """Its shape, and the entries whose dimension is not the declared one."""
    others: dict[str, list[str]] = {}
    for at, entry in zip(field.subscripts, field.entries, strict=True):
        others.setdefault(dimension_words(entry), []).append(at)
    others.pop(dimension_words(field.quantity), None)
    shape = f"Its shape is ({', '.join(map(str, ('*cases', *field.shape)))})."
    notes = [f"At {', '.join(places)} it is {words}." for words, places in others.items()]
    return " ".join([shape, *notes]) if field.shape else ""


def length_words(each: Input) -> str:
    return (
        f"It has {each.extent} entries, along the last axis."
        if isinstance(each, Sequential)
        else ""
    )


def _result(field: Field, kind: str = "") -> list[str]:
    return _entry(field.quantity, kind, shape_words(field))


def result_docstring(interface: Interface) -> str:
    fields = [line for field in interface.kernel.fields for line in _result(field)]
    return as_docstring([f"The results of `{interface.name}`.", *_section("Attributes", fields)], 4)


def formula_lines(interface: Interface) -> Iterator[str]:
    for line in outline(interface.kernel):
        margin = "    " * (line.depth + 1)
        if isinstance(line, Heading):
            condition = (
                "otherwise" if line.condition is sp.true else f"where {text(line.condition)}"
            )
            words = f"{line.label}, {condition}:" if line.label else f"{condition}:"
        elif line.value.is_Matrix:
            yield f"{margin}{text(line.name)} ="
            for row in line.value.tolist():
                yield from _wrapped(
                    f"[{', '.join(map(text, row))}]", margin + "    ", margin + "     "
                )
            continue
        else:
            words = f"{text(line.name)} = {text(line.value)}"
        yield from _wrapped(words, margin, margin + "    ")


def _example(interface: Interface) -> list[str]:
    arguments = [
        f"{public_name(name)}={literal(value)}" for name, value in interface.example.items()
    ]
    first, *rest = call_lines(f"result = {interface.name}(", arguments, indent=8)
    lines = [f">>> {first}", *(f"... {line}" for line in rest)]
    places = [
        ("result" + f".{field.name}" * bool(interface.result_class) + at, rank)
        for field in interface.kernel.fields
        for rank, at in enumerate(field.subscripts)
    ]
    for (place, rank), value in zip(
        places, example_results(interface.kernel, interface.example), strict=False
    ):
        # A smaller value is a zero, blurred by rounding.
        if (value == 0 or abs(value) > 1e-40) and rank < _MOST_ENTRIES_SHOWN:
            lines += [
                f'>>> print(f"{{{place} + 0:.6g}}")'
                if value == 0
                else f'>>> print(f"{{{place}:.6g}}")',
                f"{value + 0:.6g}",
            ]
    return lines


def kernel_docstring(interface: Interface, module: Module) -> str:
    kernel = interface.kernel
    parameters = []
    for each in kernel.inputs:
        kind = " : str or array_like" if isinstance(each, Choice) else " : float or array_like"
        kind = " : array_like" if isinstance(each, Sequential) else kind
        default = interface.default(each)
        formula = f"None means {text(kernel.defaults[each.name])}." if default == "None" else ""
        parameters += _entry(
            each, kind + (f", default {default}" if default else ""), formula or length_words(each)
        )
    returns = [
        line
        for field in kernel.fields
        for line in _result(field, " : ndarray" if field.shape else " : float or ndarray")
    ]
    formulas = list(formula_lines(interface))
    if len(formulas) > _MOST_FORMULA_LINES:
        notes = [
            f"The formulas for every regime are in the formula book, reference/{module.name}.md."
        ]
    else:
        notes = ["The formulas::", "", *formulas]
    if kernel.accuracy.reason:
        notes += [
            "",
            *_wrapped(f"Error budget {kernel.accuracy.budget:g}: {kernel.accuracy.reason}"),
        ]
    if kernel.accuracy.unguarded:
        notes += ["", *_wrapped(f"Measured, and not guarded: {kernel.accuracy.unguarded}")]
    requirements = [f"{r.argument} must be {r.allowed}." for r in kernel.requires]
    raises = _wrapped(
        " ".join(
            ["If an argument is outside its range, or is not a plain real number.", *requirements]
        ),
        "    ",
    )
    lines = [
        *kernel.doc.splitlines(),
        *_section("Parameters", parameters),
        *_section("Returns", returns),
        *_section("Raises", ["DomainError", *raises]),
        *_section("Notes", notes),
        *_section("References", _wrapped(", ".join(filter(None, (module.source, kernel.source))))),
        *_section("Examples", _example(interface)),
    ]
    return as_docstring(lines, 4)


def twin_docstring(interface: Interface, module: Module, package: str) -> str:
    summary = interface.kernel.doc.split("\n\n")[0].splitlines()
    twin = f"The twin of `{package}.{module.name}.{interface.name}`, right to the current `mpmath.mp.dps`."
    return as_docstring([*summary, "", *_wrapped(twin)], 4)
