"""Run a twin's routines on watched floats, to see where its formula cancels, divides and branches.

The twin's own code is run, with stand-ins for what it imports from the runtime. So nothing is
generated for this, and it reads a package of any release. It only chooses points: no verdict on
a value rests on it.
"""

from __future__ import annotations

import builtins
import contextlib
import importlib
import math
import sys
from collections.abc import Callable, Mapping, Sequence
from types import SimpleNamespace
from typing import Any

from ..catalogue import KernelInfo
from ..runtime.floats import sequences
from ..runtime.floats.control import odd_root
from ..runtime.floats.recurrences import recur
from ..runtime.sequences import Entries
from .integrals import rough_integral
from .series import traced_product, traced_tail
from .watched import Trace, Watched, gap, plain, sign

_OVERFLOW = math.log(sys.float_info.max)
# How often a root, a minimum or a sum may call its routine in one trace.
_MOST_CALLS = 2000

_Hazards = Callable[..., Sequence[float]]


def _at_zero(*arguments: float) -> Sequence[float]:
    return [sign(x) for x in arguments]


def _at_zero_and_one(x: float, *rest: float) -> Sequence[float]:
    return [gap(abs(x), 1), *_at_zero(x, *rest)]


def _at_quarter_turns(x: float) -> Sequence[float]:
    return [math.sin(x), math.cos(x)]


def _at_zero_and_overflow(x: float) -> Sequence[float]:
    return [sign(x), gap(abs(x), _OVERFLOW)]


# The margins that vanish where a function is ill-conditioned. For the rest, it is an argument of 0.
_HAZARDS: dict[str, _Hazards] = {
    **dict.fromkeys(("log", "log1p", "power", "asin", "acos", "acosh", "atanh"), _at_zero_and_one),
    **dict.fromkeys(("sin", "cos", "tan"), _at_quarter_turns),
    **dict.fromkeys(("exp", "expm1", "sinh", "cosh"), _at_zero_and_overflow),
    **dict.fromkeys(("maximum", "minimum"), lambda a, b: [gap(a, b)]),
    "floor": lambda x: [math.sin(math.pi * x)],
    "mod": lambda x, y: [math.sin(math.pi * (x / y))],
    "no_branch": lambda *_: [],
}


class _TooLong(Exception):
    """No ``ArithmeticError``, since a solver would pass over that."""


def _trace_of(arguments: Sequence[Any]) -> Trace | None:
    values = (y for x in arguments for y in (x.values if type(x) is Entries else [x]))
    return next((x.trace for x in values if type(x) is Watched), None)


def _watching(name: str, function: Callable[..., float]) -> Callable[..., Any]:
    hazards = _HAZARDS.get(name, _at_zero)

    def call(*arguments: Any) -> Any:
        if (trace := _trace_of(arguments)) is None:
            return function(*arguments)
        values = list(map(plain, arguments))
        trace.note(trace.cancelling, *hazards(*values))
        try:
            result = function(*values)
        except OverflowError:  # what follows may still be finite
            result = math.inf
        if name not in _HAZARDS:  # a building block may cross zero by a sum within it
            trace.note(trace.cancelling, sign(result))
        return Watched(result, trace)

    return call


def _sign(x: Any) -> float:
    if type(x) is Watched:
        x.trace.note(x.trace.border, sign(x.value))
        x.trace.decisions.append(sign(x.value))
    return sign(plain(x))


def _entry(sequence: Any, index: Any) -> Any:
    return sequences.entry(sequence, plain(index))


class _Constant(float):
    """A twin calls ``mp.pi``, and one from the first release reads it."""

    def __call__(self) -> float:
        return float(self)


class _Library:
    """What a routine knows as ``mp``."""

    def __init__(self) -> None:
        self.pi, self.e, self.inf = map(_Constant, (math.pi, math.e, math.inf))
        self.euler, self.catalan = map(_Constant, (0.5772156649015329, 0.915965594177219))
        self.exact = self.mpf = lambda top, bottom=1: top / bottom
        self.sign = _sign
        for name, function in {"power": math.pow, "maximum": max, "minimum": min}.items():
            setattr(self, name, _watching(name, function))  # type: ignore[arg-type]

    def __getattr__(self, name: str) -> Any:
        setattr(self, name, _watching(name, getattr(math, name)))
        return getattr(self, name)


class Tracer:
    def __init__(self, kernel: KernelInfo) -> None:
        self._package = kernel.library.package.__name__
        self._modules: dict[str, Any] = {}
        self._calls = 0
        self._refusal = self._part("_runtime.errors").Refusal
        module, _, name = kernel.name.partition(".")
        self._twin = getattr(self._twins(module), name)

    def __call__(self, point: Mapping[str, Any]) -> Trace:
        """As far as the formula has a value in floats."""
        trace, self._calls = Trace(), 0

        def watch(x: Any) -> Any:
            if isinstance(x, list):
                return Entries(map(watch, x))
            return x if isinstance(x, str) else Watched(x, trace)

        watched = {name: watch(x) for name, x in point.items()}
        try:
            with contextlib.suppress(ValueError, ArithmeticError, _TooLong):
                self._twin(**watched)
        except self._refusal:
            trace.is_out_of_range = True
        return trace

    def _part(self, name: str) -> Any:
        return importlib.import_module(f"{self._package}.{name}")

    def _twins(self, name: str) -> Any:
        """A module of twins, run afresh with the stand-ins."""
        if name not in self._modules:
            real = self._part(f"mp.{name}")
            module = self._modules[name] = SimpleNamespace(__package__=real.__package__)
            vars(module)["__builtins__"] = vars(builtins) | {"__import__": self._import}
            exec(real.__loader__.get_code(real.__name__), vars(module))
        return self._modules[name]

    def _import(self, path: str, scope: Any, local: Any, names: Sequence[str], level: int) -> Any:
        if level == 1:
            return SimpleNamespace(**{name: self._twins(name) for name in names})
        if path.startswith("_runtime.exact"):
            file = path.rpartition(".")[2]
            return SimpleNamespace(**{name: self._stand_in(file, name) for name in names})
        return builtins.__import__(path, scope, local, names, level)

    def _stand_in(self, file: str, name: str) -> Any:
        if name in ("library", "mp"):
            return _Library()
        if name == "evaluate":
            return lambda _, routine, *given: routine(*given)
        if name == "passed":
            return lambda _, *arguments: arguments
        if file == "sequences":
            return _entry if name == "entry" else getattr(sequences, name)
        if file == "recurrences":
            return recur
        if file in ("series", "products"):
            return traced_tail if file == "series" else traced_product
        if file == "integrals":
            return rough_integral
        if name == "cbrt":
            return _watching(name, lambda x: odd_root(x, 3))
        function = getattr(self._part(f"_runtime.floats.{file}"), name)
        repeats = {"solve": self._solve, "minimise": self._minimise, "series": self._series}
        repeats |= dict.fromkeys(("solve_open", "solve_system", "find_least"), self._search)
        if name in repeats:
            return lambda *arguments: repeats[name](function, *arguments)
        return _watching(name, function)

    def _unwatched(self, repeat: Any, routine: Any, *arguments: Any) -> Any:
        def counted(*values: Any) -> Any:
            self._calls += 1
            if self._calls > _MOST_CALLS:
                raise _TooLong
            return routine(*values)

        return repeat(counted, *map(plain, arguments))

    def _solve(self, solve: Any, residual: Any, *arguments: Any) -> Any:
        """The residual is watched at the root alone, and so is its nearness to 0 or an end."""
        root = self._unwatched(solve, residual, *arguments)
        if (trace := _trace_of(arguments)) is None:
            return root
        trace.note(trace.cancelling, sign(root), *(gap(root, plain(x)) for x in arguments[:2]))
        with contextlib.suppress(ValueError, ArithmeticError):  # the slope may be infinite
            residual(Watched(root, trace), *arguments[3:])
        return Watched(root, trace)

    def _minimise(self, minimise: Any, objective: Any, *arguments: Any) -> Any:
        results = self._unwatched(minimise, objective, *arguments)
        if (trace := _trace_of(arguments)) is None:
            return results
        trace.note(trace.cancelling, *map(sign, results))
        x, y, least = (Watched(each, trace) for each in results)
        objective(x, y, *arguments[6:])
        return x, y, least

    def _search(self, search: Any, routine: Any, ends: str, *arguments: Any) -> Any:
        """The routine is watched at the solution alone, and so is its nearness to 0 or an end."""
        found = self._unwatched(search, routine, ends, *arguments)
        if (trace := _trace_of(arguments)) is None:
            return found
        count, results = len(ends) // 2, found if isinstance(found, tuple) else (found,)
        for place, x in enumerate(results[:count]):
            limits = filter(math.isfinite, map(plain, arguments[3 * place :][:2]))
            trace.note(trace.cancelling, sign(x), *(gap(x, limit) for limit in limits))
        watched = tuple(Watched(x, trace) for x in results)
        with contextlib.suppress(ValueError, ArithmeticError):  # a slope may be infinite
            routine(*watched[:count], *arguments[3 * count :])
        return watched if isinstance(found, tuple) else watched[0]

    def _series(self, series: Any, term: Any, *arguments: Any) -> Any:
        """The first and last terms are watched, and the sum against the sizes of all its terms."""
        terms: list[float] = []

        def kept(*values: Any) -> float:
            terms.append(term(*values))
            return terms[-1]

        total = self._unwatched(series, kept, *arguments)
        if (trace := _trace_of(arguments)) is None:
            return total
        trace.note(trace.cancelling, total and total / sum(map(abs, terms)))
        first, last = map(plain, arguments[:2])
        for index in (first, last) if first <= last else ():
            term(float(index), *arguments[2:])
        return Watched(total, trace)
