"""A program written against the first release's functions, classes and flags keeps working."""

import json
from pathlib import Path

import pytest

from release import surface

RELEASED = json.loads((Path(__file__).parent / "surface.json").read_text("utf-8"))


def test_functions_classes_and_errors():
    faults = [
        f"{path}: {fault}"
        for path, old in RELEASED["python"].items()
        for fault in surface.broken(old, surface.describe(surface.find(path)))
    ]
    assert not faults


def test_a_star_import_still_gives_every_name():
    assert set(RELEASED["python"]) <= set(surface.public_paths())


@pytest.mark.parametrize("name", RELEASED["commands"])
def test_flags(name):
    now = surface.describe_command(surface.commands()[name])
    assert not list(surface.broken_flags(RELEASED["commands"][name], now))


@pytest.mark.parametrize(
    ("today", "fault"),
    [
        (lambda a, b=1, d=0, *, c=2, e=0: 0, None),
        (lambda a, d=0, b=1, *, c=2: 0, "b has moved"),
        (lambda x, b=1, *, c=2: 0, "a is gone, or is passed another way"),
        (lambda a, *, b=1, c=2: 0, "b is gone, or is passed another way"),
        (lambda a, b=3, *, c=2: 0, "b has another default"),
        (lambda a, b=1, *, c=2, d: 0, "d is new and has no default"),
    ],
)
def test_the_comparison_sees_a_changed_signature(today, fault):
    old, new = (surface.describe(each) for each in (lambda a, b=1, *, c=2: 0, today))
    assert next(surface.broken(old, new), None) == fault


def test_the_comparison_sees_a_longer_result_and_a_changed_flag():
    old = RELEASED["python"]["geoforms.shell:stress_field"]
    assert list(surface.broken(old, old | {"result": [*old["result"], "more"]}))
    flags = RELEASED["commands"]["precision"]
    narrower = flags | {"--digits": flags["--digits"] | {"max": 100}}
    del narrower["--seed"]
    assert list(surface.broken_flags(flags, narrower)) == [
        "--digits has another max",
        "--seed is gone",
    ]
