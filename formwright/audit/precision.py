"""Measure kernels against their twins, in batches of points that do not depend on one another."""

from __future__ import annotations

import contextlib
import itertools
import math
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import mpmath

from ..catalogue import KernelInfo, Library
from .judging import Judge
from .measurement import Measurement
from .points import DRAWN, SOUGHT, Sampler
from .subject import Subject
from .twin_checks import check_twin
from .workers import Progress, Stuck, outcomes

_BATCH, _FEWER_IF_DEAR = 20, 5
_TWIN_CHECK_EVERY = 5
# To reach every place where it cancels, a formula may have this many times the points asked for.
_MOST_CANCELLING = 5
# The last resort, for one point. Every other limit counts work, so that a run can be repeated.
_SECONDS = 30
_SECONDS_PER_DIGIT = 1


@dataclass(frozen=True)
class _Batch:
    folder: Path
    group: str  # the kernel
    kind: str
    count: int
    most: int
    seed: str
    digits: int

    def run(self, progress: Progress) -> Measurement:
        subject = _subject(self.folder, self.group)
        result = Measurement(self.group, subject.kernel.record["budget"], self.digits)
        judge = Judge(subject, result)
        with mpmath.workdps(2 * self.digits + 20):
            cases = Sampler(subject, self.seed).cases(self.kind, self.count, self.most)
            for number, case in enumerate(cases):
                progress(case.point)
                exact = judge.judge(case)
                if exact and not _is_dear(subject.kernel) and number % _TWIN_CHECK_EVERY == 0:
                    check_twin(subject, case, exact, result)
                progress(None)
        return result


@lru_cache(maxsize=1)
def _subject(folder: Path, name: str) -> Subject:
    return Subject(_library(folder).kernels[name])


_library = lru_cache(maxsize=1)(Library)


def _is_dear(kernel: KernelInfo) -> bool:
    """Where integrals nest, the twin takes seconds a point, and could not double its digits."""
    return "twin_digits" in kernel.record


def _batches(kernel: KernelInfo, digits: int, count: int, seed: int) -> Iterator[_Batch]:
    digits = kernel.record.get("twin_digits", digits)
    count = -(-count // _FEWER_IF_DEAR) if _is_dear(kernel) else count
    for kind, start in itertools.product((*DRAWN, *SOUGHT), range(0, count, _BATCH)):
        size, stream = min(_BATCH, count - start), f"{seed} {kind} {start}"
        most = _MOST_CANCELLING * count if kind == "cancelling" and not start else size
        yield _Batch(kernel.library.folder, kernel.name, kind, size, most, stream, digits)


def measure_all(
    kernels: Sequence[KernelInfo], *, digits: int, count: int, seed: int, jobs: int = 1
) -> Generator[Measurement, None, None]:
    """One for each kernel, in order, and the same for any number of jobs."""
    batches = [batch for kernel in kernels for batch in _batches(kernel, digits, count, seed)]
    budgets = {kernel.name: kernel.record["budget"] for kernel in kernels}
    seconds = _SECONDS + _SECONDS_PER_DIGIT * digits
    with contextlib.closing(outcomes(batches, jobs, seconds)) as results:
        for name, parts in itertools.groupby(results, lambda pair: pair[0].group):
            total = Measurement(name, budgets[name], digits)
            for batch, part in parts:
                if isinstance(part, Stuck):
                    where = "" if part.step else f", in the search for {batch.kind} points"
                    total.stuck.note(math.inf, part.step, part.reason + where)
                else:
                    total.add(part)
                    total.digits = part.digits
            yield total


def measure(kernel: KernelInfo, *, digits: int, count: int, seed: int) -> Measurement:
    (result,) = measure_all([kernel], digits=digits, count=count, seed=seed)
    return result
