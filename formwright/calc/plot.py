"""A sweep as a figure: a panel for each output, a curve for each compared case."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from itertools import product
from typing import IO, Any

import numpy as np

from ..errors import FormwrightError
from . import limits
from .arguments import Argument, Span
from .fields import Field
from .numbers import brief
from .study import Study, shown_values, with_unit
from .units import Unit, pretty

# Okabe and Ito's colours, which stay apart for colour-blind readers; the dashes serve in print.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_DASHES = ("-", "--", "-.", ":")
_STYLE: Any = {
    "font.size": 9,
    "text.usetex": False,  # the labels are no LaTeX, whatever the user's own settings expect
    "text.parse_math": True,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "0.9",
    "svg.fonttype": "none",
    "svg.hashsalt": "formwright",
}
_NO_DATE = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_FEW_POINTS = 12


def choose_axis(varied: Sequence[Argument]) -> Argument:
    """The input to plot against: a range if there is one, a depth for choice, else the longest."""
    if not varied:
        raise FormwrightError("--plot needs an input that varies, such as depth=0:30:61")
    axis = max(
        varied,
        key=lambda e: (e.count > len(e.parts), _is_numeric(e), e.field.downward, e.count),
    )
    curves = math.prod(each.count for each in varied) // axis.count
    if curves > limits.CURVES:
        raise FormwrightError(
            f"against {axis.field.name} that makes {curves:,} curves, and a plot takes at most "
            f"{limits.CURVES}"
        )
    return axis


def write_plot(study: Study, file: IO[bytes], suffix: str) -> None:
    import matplotlib

    kind = suffix.lower().removeprefix(".")
    try:
        with matplotlib.rc_context(_STYLE), np.errstate(over="raise"):
            draw(study).savefig(file, format=kind, dpi=160, metadata=_NO_DATE.get(kind))
    except (ArithmeticError, ValueError) as error:
        raise FormwrightError(f"these values cannot be plotted: {error}") from None


def draw(study: Study) -> Any:
    # A bare Figure needs no screen and leaves pyplot's state alone.
    from matplotlib.figure import Figure

    axis = choose_axis(study.varied)
    results = list(
        zip(study.calculator.outputs, study.calculator.units, study.results, strict=True)
    )
    outputs = [each for each in results if not _repeats_an_input(study, *each)] or results
    is_downward = axis.field.downward and _is_numeric(axis)
    rows = math.ceil(len(outputs) / (4 if is_downward else 2 if len(outputs) == 4 else 3))
    columns = math.ceil(len(outputs) / rows)
    width, height = (3.0, 4.8) if is_downward else (3.8, 3.0)
    size = (max(6.4, width * columns), max(4.8, height * rows + 1.2))
    figure = Figure(figsize=size, layout="constrained")

    panels: list[Any] = []
    for output, unit, values in outputs:
        panel = figure.add_subplot(rows, columns, len(panels) + 1)
        _draw_panel(panel, study, axis, np.array(values, dtype=float), is_downward)
        along, across = (panel.yaxis, panel.xaxis) if is_downward else (panel.xaxis, panel.yaxis)
        across.set_label_text(_label(output, unit))
        if not (is_downward and len(panels) % columns):
            along.set_label_text(_label(axis.field, axis.unit))
        panel.set_title(
            _literal(textwrap.fill(output.meaning, int(12 * size[0] / columns))), size=9
        )
        panels.append(panel)

    figure.suptitle(_literal(_title(study, int(14 * size[0]))), size=9)
    if len(study.varied) > 1:
        handles, labels = panels[0].get_legend_handles_labels()
        fit = max(1, int(13 * size[0] / (max(map(len, labels)) + 8)))
        place: Any = "outside lower center"
        figure.legend(handles, labels, loc=place, ncols=min(fit, len(labels)), frameon=False)
    return figure


def _repeats_an_input(study: Study, output: Field, unit: Unit, values: list[Any]) -> bool:
    """Some kernels hand back what they were given, which is not worth a panel."""
    argument = study.arguments.get(output.name)
    if argument is None or not _is_numeric(argument):
        return False
    given, found = np.unique(argument.values(unit=unit)), np.unique(np.array(values, dtype=float))
    return len(given) == len(found) and np.allclose(given, found, rtol=1e-12, atol=0)


def _is_numeric(argument: Argument) -> bool:
    return all(isinstance(part, Span) for part in argument.parts)


def _draw_panel(panel: Any, study: Study, axis: Argument, values: Any, is_downward: bool) -> None:
    others = [each for each in study.varied if each is not axis]
    grid = values.reshape([each.count for each in study.varied])
    curves = np.moveaxis(grid, study.varied.index(axis), -1).reshape(-1, axis.count)
    if _is_numeric(axis):
        points = np.array(shown_values(axis))
        order = np.argsort(points, kind="stable")
        points, curves = points[order], curves[:, order]
    else:
        points = np.arange(axis.count)
        panel.set_xticks(points, [brief(each).replace("_", " ") for each in shown_values(axis)])
        panel.set_xlim(-0.5, axis.count - 0.5)

    cases = product(*([with_unit(each, value) for value in shown_values(each)] for each in others))
    for number, (case, curve) in enumerate(zip(cases, curves, strict=True)):
        finite = np.where(np.isfinite(curve), curve, np.nan)
        panel.plot(
            *((finite, points) if is_downward else (points, finite)),
            label=_literal(", ".join(case)),
            color=_COLOURS[number % len(_COLOURS)],
            linestyle=_DASHES[number % len(_DASHES)] if _is_numeric(axis) else "none",
            marker="o" if axis.count <= _FEW_POINTS or not _is_numeric(axis) else "",
            markersize=4,
        )
        # A line cannot show a point that has no neighbour.
        shown = np.pad(np.isfinite(curve), 1)
        alone = shown[1:-1] & ~shown[:-2] & ~shown[2:]
        if alone.any():
            pair = (curve[alone], points[alone])
            panel.plot(
                *pair[:: 1 if is_downward else -1], "o", ms=4, color=panel.lines[-1].get_color()
            )

    if _is_numeric(axis):
        _scale_axis(panel, axis, points, is_downward)
    if np.isinf(curves).any():
        note = "not drawn where infinite"
        panel.text(0.98, 0.02, note, transform=panel.transAxes, ha="right", size=8, color="0.35")
    if curves.min() < 0 < curves.max():
        (panel.axvline if is_downward else panel.axhline)(0, color="0.4", linewidth=0.8, zorder=1)


def _scale_axis(panel: Any, axis: Argument, points: Any, is_downward: bool) -> None:
    if points[0] > 0 and any(span.is_logarithmic for span in axis.spans):
        (panel.set_yscale if is_downward else panel.set_xscale)("log")
    # The whole range stays in view even where the result is infinite.
    panel.update_datalim([(each, each) for each in points[[0, -1]]], not is_downward, is_downward)
    panel.margins(**{"y" if is_downward else "x": 0.03 if axis.count <= _FEW_POINTS else 0})
    if is_downward:
        panel.invert_yaxis()
        panel.locator_params(axis="x", nbins=5)


def _label(field: Field, unit: Unit) -> str:
    return _literal(Unit(pretty(unit.name)).heading(field.name))


def _title(study: Study, width: int) -> str:
    """The kernel and all that was held fixed, so that the figure can stand alone."""
    fixed = [with_unit(e, shown_values(e)[0]) for e in study.arguments.values() if e.count == 1]
    fixed += [
        f"{each.name} = {each.default_value or 'default' if each.default is None else each.default_text}"
        for each in study.defaulted
    ]
    unbroken = ", ".join(each.replace(" ", "\N{NO-BREAK SPACE}") for each in fixed)
    return "\n".join([study.calculator.kernel.name, *textwrap.wrap(unbroken, width)])


def _literal(text: str) -> str:
    """Matplotlib takes text between dollar signs for mathematics."""
    return text.replace("$", r"\$")
