import importlib
import sys

import pytest

import formwright

_HEAD = """\
from sympy import *
from formwright import *
from formwright.blocks import *
demo = Module("demo", "A test.")
x, y = Quantity("x", "an input"), Quantity("y", "an input")
t, u, v = symbols("t u v", real=True)
k = Symbol("k", integer=True)
# Switched off in the example, since generation stops at a formula that has no value there.
live = Quantity("live", "a switch", typical=0)
def declare(name, value):
    switched = regimes({"off": (live < 1, 0), "on": (True, value)})
    demo.kernel(name, "A test.", [x, y, live], {Quantity("r", "a result"): switched})
"""


@pytest.fixture(scope="module")
def paths_of(tmp_path_factory):
    """Generate many formulas in x and y at once. Each gives its float, array and twin paths."""
    added = []

    def generate(formulas, setup=""):
        formulas, folder = list(dict.fromkeys(formulas)), tmp_path_factory.mktemp("paths")
        lines = [f"declare('f{place}', {text})" for place, text in enumerate(formulas)]
        (folder / "demo.py").write_text("\n".join([_HEAD, setup, *lines]), "utf-8")
        formwright.generate(folder / "demo.py", folder / "out", package=folder.name)
        added.append(str(folder / "out"))
        sys.path.insert(0, added[-1])
        package = importlib.import_module(folder.name)
        return {text: _paths(package, f"f{place}") for place, text in enumerate(formulas)}

    yield generate
    for each in added:
        sys.path.remove(each)


def _paths(package, name):
    run, twin = getattr(package.demo, name), getattr(package.mp.demo, name)
    return {
        "float": lambda x, y=0.0: run(x, y, 1),
        "array": lambda x, y=0.0: run([x, x], y, 1)[1],
        "twin": lambda x, y=0.0: float(twin(x, y, 1)),
    }


@pytest.fixture(scope="module")
def package_of(tmp_path_factory):
    """Generate a package from the text of one derivation, and import it."""
    with pytest.MonkeyPatch.context() as patch:

        def generate(text):
            folder = tmp_path_factory.mktemp("derived")
            (folder / "demo.py").write_text(text, "utf-8")
            formwright.generate(folder / "demo.py", folder / "out", package=folder.name)
            patch.syspath_prepend(folder / "out")
            return importlib.import_module(folder.name)

        yield generate
