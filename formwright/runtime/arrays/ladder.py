"""Give each case the cheapest arithmetic that is sure of it: floats, wide numbers, or the twin's."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from ..errors import ConvergenceError, Refusal, failed_case
from ..signature import Signature
from .control import subset

# A routine's temporaries then stay in the processor's cache, and memory use stays flat.
# From 16,384 on, the C library would ask the system for each temporary's memory.
BLOCK = 16_000
# A flag does not say which element raised it, so it costs this many their place among the floats.
_PART = 500
# The twin works this many cases in less than the overhead of a call in wide numbers.
_FEW = 6
# Where a field is looked at, as shares of its range, for a value that its peak must reach.
_SHARES = np.array([2.0**-30, 0.37, 0.71, 1 - 2.0**-30])

Enclosure = tuple[Sequence[Any], Sequence[Any]]
"""Results, and a bound on the error of each."""


class Cases(NamedTuple):
    rows: Any
    """Their places in the flattened results: a range, or an array."""
    values: Sequence[Any]

    def part(self, places: Any) -> Cases:
        rows = self.rows
        picked = rows.start + places if isinstance(rows, range) else rows[places]
        return Cases(picked, subset(self.values, places))

    def split(self, count: int) -> list[Cases]:
        return list(map(self.part, np.array_split(np.arange(len(self.rows)), count)))


def _joined(batches: Sequence[Cases]) -> Cases:
    columns = zip(*(batch.values for batch in batches), strict=True)
    values = [np.concatenate(each) if np.ndim(each[0]) else each[0] for each in columns]
    return Cases(np.concatenate([batch.rows for batch in batches]), values)


def _higher_rung(name: str) -> Any:
    """Most calls need none, so they are not imported with the kernels."""
    return import_module(f"..{name}", __package__)


class Ladder:
    """Fills in the outputs of one call. The first case that has no result raises its error."""

    def __init__(
        self, signature: Signature, routine: Callable[..., Any], outputs: Sequence[Any]
    ) -> None:
        self.signature, self.routine, self.shape = signature, routine, outputs[0].shape
        self.outputs = [output.reshape(-1) for output in outputs]
        self._waiting: list[Cases] = []
        self._count = 0

    def offer(self, cases: Cases) -> None:
        """Doubtful cases wait for one another, since a call in wide numbers has a high overhead."""
        size = len(cases.rows)
        try:
            doubtful = self._in_floats(cases)
        except Refusal:  # it may be due to rounding, but most likely ends the call
            if size > 1:
                for half in cases.split(2):
                    self.offer(half)
            else:
                self.settle()
                self._one_by_one(cases.part(np.arange(1)), self._by_twin)
            return
        except ArithmeticError:
            if size > _PART:
                for part in cases.split(min(6, -(-size // _PART))):
                    self.offer(part)
                return
            doubtful = cases.part(np.arange(size))
        if doubtful is not None:
            if self._count + len(doubtful.rows) > BLOCK:
                self.settle()
            self._waiting.append(doubtful)
            self._count += len(doubtful.rows)

    def settle(self) -> None:
        if not self._waiting:
            return
        cases, self._waiting, self._count = _joined(self._waiting), [], 0
        by_twin = lru_cache(maxsize=1024)(self._by_twin)
        if len(cases.rows) <= _FEW and not self.signature.peak:
            with suppress(ConvergenceError):  # it may be the twin's limit of work
                return self._one_by_one(cases, by_twin)
        doubtful = _higher_rung("wide.effort").in_two_efforts(self._in_wide_numbers, cases)
        if doubtful is not None and len(doubtful.rows) > _FEW:
            doubtful = self._without_limits(doubtful, by_twin)
        if doubtful is not None:
            self._one_by_one(doubtful, by_twin)

    def _in_wide_numbers(self, cases: Cases) -> Cases | None:
        found = self._enclosed_widely(cases.values)
        self._store(cases, found[0])
        return self._others(cases, self._are_close(cases, found, self._enclosed_widely))

    def _without_limits(self, cases: Cases, by_twin: Callable[..., list[float]]) -> Cases | None:
        """Store the limits that can be found together, and return the other cases."""
        is_found = np.zeros(len(cases.rows), bool)
        for places, results in _higher_rung("near.driver").limits(
            self.signature,
            self._twin(),
            cases.values,
            lambda place: by_twin(*_plain(cases.part(np.array([place])))),
        ):
            self._store(cases.part(places), results)
            is_found[places] = True
        return self._others(cases, is_found)

    def _run(self, values: Sequence[Any]) -> Sequence[Any]:
        # An infinite result may come from a division by zero.
        with np.errstate(
            all="raise", divide="ignore" if self.signature.may_be_infinite else "raise"
        ):
            results = self.routine(*values)
        return results if isinstance(results, tuple) else [results]

    def _in_floats(self, cases: Cases) -> Cases | None:
        """Store what floats give, and return the cases that are in doubt."""
        given, count = self._run(cases.values), len(self.outputs)
        results = given[:count]
        self._store(cases, results)
        is_sure, *errors = given[count:] or [True]
        if errors and not np.all(is_sure):
            is_sure = is_sure | self._are_close(cases, (results, errors), self._enclosed_in_floats)
        return self._others(cases, is_sure)

    def _store(self, cases: Cases, results: Sequence[Any]) -> None:
        """Adding zero leaves no negative zero."""
        rows = cases.rows
        for output, result in zip(self.outputs, results, strict=True):
            if isinstance(rows, range):
                np.add(result, 0.0, out=output[rows.start : rows.stop])
            else:
                output[rows] = result + 0.0

    def _others(self, cases: Cases, is_sure: Any) -> Cases | None:
        """The cases that are not sure, or whose stored results no kernel may return."""
        rows = slice(cases.rows.start, cases.rows.stop) if type(cases.rows) is range else cases.rows
        for name, output in zip(self.signature.outputs, self.outputs, strict=True):
            if np.count_nonzero(is_finite := np.isfinite(output[rows])) < len(cases.rows):
                may_be_infinite = name in self.signature.may_be_infinite and type(rows) is slice
                is_sure = is_sure & (~np.isnan(output[rows]) if may_be_infinite else is_finite)
        if is_sure is True or np.all(is_sure):
            return None
        return cases.part(np.flatnonzero(~np.broadcast_to(is_sure, len(cases.rows))))

    def _enclosed_in_floats(self, values: Sequence[Any]) -> Enclosure:
        given, count = self._run(values), len(self.outputs)
        return given[:count], given[count + 1 :]

    def _enclosed_widely(self, values: Sequence[Any]) -> Enclosure:
        enclose = _higher_rung("wide.driver").enclose
        found: Enclosure = enclose(self._twin(), values, len(self.outputs))
        return found

    def _twin(self) -> Any:
        return getattr(self.signature.twin(), self.routine.__name__)

    def _are_close(self, cases: Cases, found: Enclosure, enclose: Callable[..., Enclosure]) -> Any:
        """Whether each case is within the budget, of its own size or of its field's peak."""
        size, budget = len(cases.rows), self.signature.budget
        with np.errstate(all="ignore"):
            results, errors = (np.array([np.broadcast_to(x, size) for x in each]) for each in found)
            sizes = np.maximum(abs(results), sys.float_info.min)
            is_close = ((errors <= budget * sizes) & np.isfinite(errors)).all(axis=0)
            places = np.flatnonzero(~is_close & np.isfinite(errors).all(axis=0))
            if self.signature.peak and places.size:
                peaks = np.maximum(sizes[:, places], self._peaks(cases.part(places), enclose))
                is_close[places] = (errors[:, places] <= budget * peaks).all(axis=0)
        return is_close

    def _peaks(self, cases: Cases, enclose: Callable[..., Enclosure]) -> Any:
        """For each output and case, a size that the field certainly reaches."""
        place, ends = self.signature.peak
        size = len(cases.rows)
        values = subset(cases.values, np.tile(np.arange(size), len(_SHARES)))
        try:
            low, high = ends(*values)
            values[place] = low + (high - low) * np.repeat(_SHARES, size)
            pairs = zip(*enclose(values), strict=True)
        except (ArithmeticError, Refusal):
            return 0.0
        reached = [np.broadcast_to(abs(x) - error, values[place].shape) for x, error in pairs]
        return np.nan_to_num(reached, posinf=0).reshape(-1, len(_SHARES), size).max(axis=1)

    def _one_by_one(self, cases: Cases, by_twin: Callable[..., list[float]]) -> None:
        """Some may have come here only for a neighbour's flag, so floats get another try."""
        failure = None
        try:
            doubtful = self._in_floats(cases)
        except (ArithmeticError, Refusal) as error:
            if len(cases.rows) > 1:
                for half in cases.split(2):
                    self._one_by_one(half, by_twin)
                return
            # Whoever passes an excluded end, as floats work it out, means that end.
            if isinstance(error, Refusal) and error.value == error.bound:
                raise self._error(cases, error) from None
            doubtful, failure = cases, error
        for case in doubtful.split(len(doubtful.rows)) if doubtful else ():
            try:
                self._store(case, by_twin(*_plain(case)))
            except (ArithmeticError, ValueError, Refusal) as cause:
                if failure or not (isinstance(cause, ZeroDivisionError) and self._is_pole(case)):
                    # A solver's own failure says more than that of a point which it tried.
                    is_of_trial = (
                        isinstance(failure, ConvergenceError) and type(cause) is ValueError
                    )
                    raise self._error(case, failure if failure and is_of_trial else cause) from None

    def _by_twin(self, *case: Any) -> list[float]:
        as_floats = _higher_rung("exact.last_resort").as_floats
        results: list[float] = as_floats(self.signature, self._twin(), case)
        return results

    def _is_pole(self, case: Cases) -> bool:
        """Whether floats met the twin's division by zero too, in a result that may be infinite."""
        stored = dict(
            zip(self.signature.outputs, (x[case.rows[0]] for x in self.outputs), strict=True)
        )
        odd = {name: value for name, value in stored.items() if not np.isfinite(value)}
        allowed = self.signature.may_be_infinite
        return bool(odd) and all(name in allowed and np.isinf(x) for name, x in odd.items())

    def _error(self, case: Cases, cause: Exception) -> Exception:
        index = tuple(int(i) for i in np.unravel_index(case.rows[0], self.shape))
        return failed_case(self.signature.name, self.signature.case(_plain(case)), index, cause)


def _plain(case: Cases) -> list[Any]:
    return [value.item() if hasattr(value, "item") else value for value in case.values]
