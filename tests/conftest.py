import importlib
import itertools
import os
import sys
import textwrap

# Most users have no gmpy2. One test puts it back.
os.environ["MPMATH_NOGMPY"] = "1"

import mpmath
import pytest
from hypothesis import HealthCheck, settings

import formwright

settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=60,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

PREAMBLE = "from sympy import *; from formwright import *; from formwright.blocks import *\n"
_numbers = itertools.count()


@pytest.fixture(autouse=True)
def default_precision():
    with mpmath.workdps(15):
        yield


@pytest.fixture
def derivation(tmp_path):
    """Write a derivation as a user would. Its first line is the imports; the given text follows."""

    def write(text, name="demo"):
        folder = tmp_path / "derivations"
        folder.mkdir(exist_ok=True)
        (folder / f"{name}.py").write_text(PREAMBLE + textwrap.dedent(text).lstrip("\n"), "utf-8")
        return folder

    return write


@pytest.fixture
def build(derivation, tmp_path, monkeypatch):
    """Generate a package from the text of a derivation, and import it."""
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def run(text):
        package = f"built_{next(_numbers)}"
        out = tmp_path / package
        formwright.generate(derivation(text), out, package=package)
        monkeypatch.syspath_prepend(out)
        return importlib.import_module(package)

    return run


@pytest.fixture
def kernel_of(build):
    """The NumPy function and the twin for some expressions in real, dimensionless inputs."""

    def run(*expressions, inputs="x", setup=""):
        names = inputs.split()
        declared = "; ".join(f"{name} = Quantity({name!r}, 'an input')" for name in names)
        outputs = ", ".join(f"Quantity('r{i}', 'a result'): {e}" for i, e in enumerate(expressions))
        package = build(
            f"{declared}\n{setup}\ndemo = Module('demo', 'A test.')\n"
            f"demo.kernel('run', 'A test.', [{', '.join(names)}], {{{outputs}}})\n"
        )
        return package.demo.run, package.mp.demo.run

    return run
