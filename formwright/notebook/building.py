"""`lambdify`: declare a kernel for a formula, emit its code, and run that in memory."""

from __future__ import annotations

import re
import threading
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import sympy as sp

from ..declare.hoisting import with_conditions_in_place
from ..declare.indexing import Indexing
from ..declare.intake import as_declared, as_read
from ..declare.modules import Module
from ..declare.validation import check_units
from ..emit.interface import Interface
from ..emit.package import Files, module_code
from ..emit.printers import quoted
from ..errors import DerivationError, calling_place, reported_at
from ..expressions.extremes import room_for_extremes
from ..expressions.kernels import Accuracy, Kernel, calls_in
from ..expressions.nodes import Option, walk
from ..expressions.quantities import Choice, Quantity
from ..expressions.steps import in_steps
from . import layout
from .arguments import Arguments, fresh_name
from .description import describe
from .function import NAME, Lambdified, Program
from .memory import PACKAGE
from .ranges import inputs_over

_FLOAT_LIBRARIES = ("numpy", "math", "scipy")
# Arb, which works out the constants, has one precision for all threads.
_ONE_AT_A_TIME = threading.RLock()


def lambdify(
    args: Any,
    expression: Any,
    over: Any = None,
    *,
    modules: Any = None,
    cse: Any = None,
    dummify: Any = None,
) -> Lambdified:
    """Make a function of floats and arrays that keeps the promises of a generated kernel.

    Parameters
    ----------
    args
        A symbol, or a sequence of them. Each is real, and ranges over what its assumptions or
        its declaration allow. An inner sequence is one argument, which is unpacked.
    expression
        An expression, a Matrix, or lists and tuples of those. A Matrix gives an array of shape
        ``(*cases, rows, columns)``. A Float counts as the decimal or the fraction that was typed.
    over
        Narrower ranges, as ``{x: (low, high)}`` with the ends included, or as ``{x: Interval}``.
    modules, cse, dummify
        For calls written for ``sympy.lambdify``. They change nothing, and ``modules``, which may
        also come third, can only name NumPy, SciPy or ``math``.

    Returns
    -------
    The function, with its twin in mpmath as ``.mp`` and its code as ``.source``.
    """
    if not isinstance(over, Mapping) and modules is None:
        over, modules = None, over
    _check_modules(modules)
    if not isinstance(over, Mapping | None):
        raise DerivationError(f"over= must map symbols to their ranges, not be {over!r}")
    try:
        with _ONE_AT_A_TIME, room_for_extremes(), reported_at(calling_place(), NAME):
            return Lambdified(_program(args, expression, over or {}))
    except DerivationError as error:  # the traceback gives the place, and the names are not theirs
        message = re.sub(rf"^(\w+\.)?{NAME}: ", "", error.message)
        raise DerivationError(message) from error.__cause__


def _check_modules(modules: Any) -> None:
    for each in modules if isinstance(modules, list | tuple) else [modules]:
        name = getattr(each, "__name__", each)
        if each is not None and not (isinstance(name, str) and name in _FLOAT_LIBRARIES):
            raise DerivationError(
                f"{name!r} is neither a mapping for over= nor one of the modules "
                f"{', '.join(_FLOAT_LIBRARIES)}; for mpmath, call the result's .mp"
            )


def _program(args: Any, expression: Any, over: Mapping[Any, Any]) -> Program:
    nested, results = layout.nested_arguments(args), layout.nested_results(expression)
    symbols, formulas = layout.flattened(nested), dict(layout.entries(results))
    if not formulas:
        raise DerivationError("there is no formula to compute")
    names = {str(each) for each in symbols}
    formulas = {label: with_conditions_in_place(x, names) for label, x in formulas.items()}
    formulas = dict(zip(formulas, in_steps(list(formulas.values())), strict=True))
    taken = {NAME, *_words(*symbols, *formulas.values())}
    arguments = Arguments(symbols, taken)
    taken.update(arguments.names)
    inputs, requirements = inputs_over(arguments, over)
    indexed = Indexing({each.name: each for each in inputs})
    inputs, implied = indexed.inputs()
    requirements = list(map(indexed.requirement, [*implied, *requirements]))
    outputs, labels = {}, dict(arguments.relabelling())
    for place, (label, formula) in enumerate(formulas.items()):
        arguments.check_stand_ins(formula, inputs)
        output = Quantity(fresh_name(f"result_{place}" if place else "result", taken), label)
        outputs[output] = as_declared(arguments.put_in(formula, inputs, "the formula"))
        labels[output.name] = label
        check_units(as_read(formula))
    kernel = Kernel(
        module=fresh_name("formula", taken),
        name=NAME,
        doc="",
        inputs=tuple(inputs) or (Quantity("unused", "a kernel needs an input"),),
        outputs=outputs,
        defaults={},
        requires=tuple(requirements),
        satisfies=(),
        accuracy=Accuracy(),
        source="",
        place=calling_place(),
    )
    files = _files(kernel, labels | {kernel.full_name: NAME})
    call = f"{NAME}({layout.parameters(nested, arguments)})"
    adapter = layout.adapter(nested, arguments, results)
    return Program(files, kernel.module, adapter, *describe(call, kernel, arguments, formulas))


def _words(*expressions: sp.Basic) -> Iterator[str]:
    """The names that the code will quote or import, apart from those of inputs and outputs."""
    for node in walk(*expressions):
        if isinstance(node, Choice | Option):
            yield from node.options if isinstance(node, Choice) else [node.name]
    for kernel in calls_in(expressions):
        yield from (kernel.module, *(each.name for each in kernel.inputs))


class _NoDocstrings:
    """They would hold an example, and the formula need not have a value at one."""

    def __getattr__(self, name: str) -> Callable[..., str]:
        return lambda *_: ""


def _files(kernel: Kernel, labels: Mapping[str, str]) -> Files:
    """The code of the kernel and of those that it calls. Its messages use the ``labels``."""
    modules: dict[str, Module] = {}
    for each in (*calls_in(kernel.formulas), kernel):
        module = modules.setdefault(each.module, Module(each.module, ""))
        if module.kernels.setdefault(each.name, each) is not each:
            raise DerivationError(f"the formula calls two kernels named {each.full_name}")
    files: Files = {}
    literals = {quoted(name): quoted(label) for name, label in labels.items()}
    for module in modules.values():
        interfaces = [Interface(each) for each in module.kernels.values()]
        code, _ = module_code(PACKAGE, module, interfaces, _NoDocstrings())
        for path, text in code.items():
            is_own = module.name == kernel.module
            files[path] = (_relabelled(text, literals) if is_own else text).lstrip()
    return files


def _relabelled(code: str, literals: Mapping[str, str]) -> str:
    return re.sub(r'"(?:[^"\\\n]|\\.)*"|\'(?:[^\'\\\n]|\\.)*\'|#.*',
                  lambda found: literals.get(found[0], found[0]), code)  # fmt: skip
