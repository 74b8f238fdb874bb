"""Python names for a derivation's symbols, steps and routines."""

from __future__ import annotations

import keyword
import re

# What generated code itself refers to inside a routine. Helpers all begin with an underscore.
RESERVED = frozenset({"np", "math", "mp", "abs", "min", "max", "float", "type", "str"})


def public_name(name: str) -> str:
    """A keyword takes a trailing underscore, as is Python's habit: ``lambda_``."""
    return name + "_" if keyword.iskeyword(name) else name


def entry_name(kernel: str) -> str:
    return f"_compute_{kernel}"


def ends_name(kernel: str) -> str:
    return f"_ends_for_{kernel}"


def slug(label: str) -> str:
    return re.sub(r"[^a-z0-9]+", "_", label.lower()).strip("_")


class Names:
    """Hands out names that are new within one scope."""

    def __init__(self) -> None:
        self._taken = set(RESERVED)
        self._temporaries = 0

    def claim(self, wanted: str) -> str:
        name = wanted + "_" if keyword.iskeyword(wanted) or wanted in RESERVED else wanted
        count = 1
        while name in self._taken:
            count += 1
            name = f"{wanted}_{count}"
        self._taken.add(name)
        return name

    def temporary(self) -> str:
        self._temporaries += 1
        while f"x{self._temporaries}" in self._taken:
            self._temporaries += 1
        return self.claim(f"x{self._temporaries}")
