"""The project file, by which pip installs a generated folder with only what its kernels need."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Mapping
from pathlib import Path

from .banner import SHARED, banner
from .package import Files, render
from .writer import PROJECT, is_signed, listed_files

_OTHER_PROJECT_FILES = ("setup.py", "setup.cfg")
_LEAST_VERSIONS = {"mpmath": "1.3", "numpy": "1.26", "scipy": "1.13"}


def project_file(package: str, files: Mapping[str, str]) -> Files:
    own = {path: text for path, text in sorted(files.items()) if path.startswith(f"{package}/")}
    records = [json.loads(text) for path, text in own.items() if "/_metadata/" in path]
    needs = sorted({"numpy"}.union(*(record.get("needs", ()) for record in records)))
    text = render(
        "pyproject.toml.j2",
        package=package,
        name=re.sub(r"[^A-Za-z0-9]+", "-", ascii(package)).strip("-"),
        # pip skips a git URL whose version is the one installed, and so would keep old formulas.
        digest=hashlib.sha256(ascii(own).encode()).hexdigest()[:12],
        requirements={name: f"{name}>={least}" for name, least in _LEAST_VERSIONS.items()},
        needs=needs,
    )
    return {PROJECT: banner(PROJECT, SHARED) + text}


def other_project(out: Path, package: str) -> Path | None:
    """A project file in the folder that is a user's, or is that of another generated package."""
    file = out / PROJECT
    if file.is_symlink() or file.exists():
        is_this = is_signed(out, PROJECT) and (
            PROJECT in listed_files(out, package) or not any(_other_packages(out, package))
        )
        return None if is_this else file
    return next((out / name for name in _OTHER_PROJECT_FILES if (out / name).exists()), None)


def _other_packages(out: Path, package: str) -> list[Path]:
    return [path for path in out.glob("*/_files.txt") if path.parent.name != package]
