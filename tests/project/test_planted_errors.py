"""A wrong coefficient or sign, planted in a bundled derivation, makes generation fail."""

import re
import shutil
import subprocess
import sys

import pytest

from catalogue import ROOT

PLANTS = [
    # In a premise, a mechanism, a static field, a kernel's own form, and the fill.
    (
        "shell",
        "de_buhan_corfdir/equilibrium.py",
        "+ k * m * curvature_rate",
        "+ 2 * k * m * curvature_rate",
    ),
    (
        "shell",
        "de_buhan_corfdir/static_fields.py",
        "(1 - hinge)) + 1) / 2",
        "(1 - hinge)) - 1) / 2",
    ),
    (
        "shell",
        "de_buhan_corfdir/inversion.py",
        'named("t", scale * ratio)',
        'named("t", scale / ratio)',
    ),
    ("cofferdam", "de_buhan_corfdir/fill.py", "1 / k_passive", "k_passive"),
    (
        "cofferdam",
        "de_buhan_corfdir/wall_strength.py",
        "most_force - bending",
        "most_force + bending",
    ),
    ("shaft", "cheng_hu/special_cases.py", "pi / 2 - 2 * atan", "pi / 2 + 2 * atan"),
    ("shaft", "cheng_hu/kernels.py", "_AT_CRITICAL = 1 +", "_AT_CRITICAL = 2 +"),
    ("shaft", "cheng_hu/characteristics.py", "- hoop / r", "+ hoop / r"),
    ("shaft", "cheng_hu/slip_line.py", "(1 - lam + eta) / eta", "(1 + lam + eta) / eta"),
    ("shaft", "cheng_hu/kernels.py", "(exp(_zero) - 1) / tan_mu", "(exp(_zero) - 1) * tan_mu"),
    (
        "tube",
        "kazimierowicz/kernels.py",
        "_allowed - safety_factor * tension",
        "_allowed + safety_factor * tension",
    ),
    ("wall", "majidpourkhoei/tank.py", "{w: -_bent.deflection,", "{w: _bent.deflection,"),
    ("cut", "salencon/cut_kernels.py", "2 * _sin_slope * cos_phi", "4 * _sin_slope * cos_phi"),
]


@pytest.mark.parametrize(
    ("module", "file", "right", "wrong"), PLANTS, ids=[plant[1] for plant in PLANTS]
)
def test_plant(tmp_path, module, file, right, wrong):
    # Without the transcriptions, so that only the derivation's own claims can notice.
    folder = shutil.copytree(
        ROOT / "derivations", tmp_path / "derivations", ignore=shutil.ignore_patterns("printed")
    )
    text = (folder / file).read_text("utf-8")
    assert text.count(right) == 1
    (folder / file).write_text(text.replace(right, wrong), "utf-8")
    command = [sys.executable, "-m", "formwright", "generate", folder, "--only", module]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert run.returncode == 1
    # The mechanics must be what fails: a claim, or an equation that has lost its one solution.
    assert re.search(r"the claim .* is (false|undecided)|expected exactly one", run.stderr)
    assert "Traceback" not in run.stderr
    assert not (tmp_path / "generated").exists()
