"""Every bundled kernel with its generated metadata, for tests that must hold for all of them."""

import importlib
import json
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Entry:
    module: str
    name: str
    record: dict

    def __str__(self):
        return f"{self.module}.{self.name}"

    @property
    def function(self):
        return getattr(importlib.import_module(f"geoforms.{self.module}"), self.name)

    @property
    def twin(self):
        return getattr(importlib.import_module(f"geoforms.mp.{self.module}"), self.name)

    @property
    def example(self):
        return dict(self.record["example"])

    @property
    def numbers(self):
        return [each for each in self.record["inputs"] if "options" not in each]


KERNELS = [
    Entry(path.stem, name, record)
    for path in sorted((ROOT / "generated/geoforms/_metadata").glob("*.json"))
    for name, record in json.loads(path.read_text("utf-8"))["kernels"].items()
]
MODULES = sorted({entry.module for entry in KERNELS})


def as_tuple(result):
    return result if isinstance(result, tuple) else (result,)
