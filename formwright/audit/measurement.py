"""What the precision check found in one kernel."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from .subject import Point


@dataclass
class Worst:
    error: float = 0.0
    point: Point | None = None
    detail: str = ""
    count: int = 0

    def note(self, error: float, point: Point | None, detail: str, count: int = 1) -> None:
        if count and (not self.count or error > self.error):
            self.error, self.point, self.detail = error, point, detail
        self.count += count


@dataclass
class Measurement:
    kernel: str
    budget: float
    digits: int
    kinds: Counter[str] = field(default_factory=Counter)
    """The points that were judged."""
    refused: int = 0
    """At how many of them the kernel rightly gives no number."""
    ours: Worst = field(default_factory=Worst)
    false_numbers: Worst = field(default_factory=Worst)
    false_refusals: Worst = field(default_factory=Worst)
    not_judged: Worst = field(default_factory=Worst)
    stuck: Worst = field(default_factory=Worst)
    printed: Worst = field(default_factory=Worst)
    printed_failures: int = 0
    """How often the printed form gave NaN or a false infinity."""
    doubling: Worst = field(default_factory=Worst)
    """Like the residual, in units of the last of the twin's digits."""
    residual: Worst = field(default_factory=Worst)
    roots: Worst = field(default_factory=Worst)
    """What a root leaves of its own equation, where above 1 is too much."""

    def add(self, later: Measurement) -> None:
        self.kinds += later.kinds
        self.refused += later.refused
        self.printed_failures += later.printed_failures
        for name, worst in vars(later).items():
            if isinstance(worst, Worst):
                getattr(self, name).note(worst.error, worst.point, worst.detail, worst.count)

    @property
    def failures(self) -> list[str]:
        tests = {
            "the check of it did not end": self.stuck.count,
            "no test point could be judged": not self.kinds and not self.stuck.count,
            "it is past its budget": self.ours.error > self.budget,
            "it gives a number where its twin refuses": self.false_numbers.count,
            "it refuses where its formula has a value": self.false_refusals.count,
            "its twin changes when the digits are doubled": self.doubling.error > 1,
            "its twin does not satisfy its governing equation": self.residual.error > 1,
            "a root does not solve its equation": self.roots.error > 1,
        }
        return [words for words, failed in tests.items() if failed]
