"""Put generated files in place, all or none, and touch no file that is someone else's."""

from __future__ import annotations

import contextlib
import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from ..errors import FormwrightError
from .banner import SHARED, banner, signature

PROJECT = "pyproject.toml"
_STAGING = ".formwright-staging-"


@dataclass(frozen=True)
class Plan:
    """What must change for a folder to hold exactly the generated files."""

    out: Path
    write: Mapping[str, bytes]
    remove: tuple[str, ...]

    def differences(self) -> list[str]:
        states = {p: "differs" if (self.out / p).exists() else "is missing" for p in self.write}
        states |= dict.fromkeys(self.remove, "is left over")
        return [f"{path} {state}" for path, state in sorted(states.items())]


def manifest_path(package: str) -> str:
    return f"{package}/_files.txt"


def listed_files(out: Path, package: str) -> list[str]:
    """What the last run wrote, less any line that would lead outside the folder."""
    manifest = out / manifest_path(package)
    lines = (
        manifest.read_text(encoding="utf-8", errors="replace").splitlines()
        if manifest.is_file()
        else []
    )
    return [
        line
        for line in lines
        if (line == PROJECT or line.startswith((f"{package}/", "reference/"))) and ".." not in line
    ]


def earlier_files(out: Path, package: str) -> dict[str, str]:
    paths = [path for path in listed_files(out, package) if (out / path).is_file()]
    return {path: (out / path).read_text(encoding="utf-8", errors="replace") for path in paths}


def is_signed(out: Path, path: str) -> bool:
    file = out / path
    if file.is_symlink() or not file.is_file():
        return False
    with file.open("rb") as stream:
        return signature(path).encode() in stream.read(len(path.encode()) + 100)


def plan(out: Path, package: str, files: Mapping[str, str], *, keep: Iterable[str] = ()) -> Plan:
    """Compare with what is on disk. The earlier files named in ``keep`` stay as they are."""
    listed = listed_files(out, package)
    owned = sorted({*files, *keep})
    manifest = manifest_path(package)
    listing = banner(manifest, SHARED) + "".join(f"{path}\n" for path in owned)
    wanted = {path: text.encode() for path, text in {**files, manifest: listing}.items()}
    write = {
        p: data
        for p, data in wanted.items()
        if not (out / p).is_file() or (out / p).read_bytes() != data
    }
    present = [file.relative_to(out).as_posix() for file in sorted((out / package).rglob("*"))]
    left_over = {*listed, *present} - {*owned, manifest}
    return Plan(out, write, tuple(path for path in sorted(left_over) if is_signed(out, path)))


def apply(changes: Plan, package: str) -> None:
    """Stage every new file first, then rename them into place, undoing all if any step fails."""
    out = changes.out
    listed = set(listed_files(out, package))
    for path in changes.write:
        file = out / path
        ours = is_signed(out, path) or (path in listed and file.is_file() and not file.is_symlink())
        if os.path.lexists(file) and not ours:
            raise FormwrightError(
                f"{file} is in the way, and formwright did not write it: move it, or choose "
                "another --out"
            )
    if not changes.write and not changes.remove:
        return
    created: list[Path] = []
    staging = None
    try:
        _make_folders(out, created)
        for abandoned in out.glob(f"{_STAGING}{package}-*"):  # left by a run that was killed
            shutil.rmtree(abandoned, ignore_errors=True)
        with _signals_held():
            staging = Path(tempfile.mkdtemp(prefix=f"{_STAGING}{package}-", dir=out))
            try:
                for number, data in enumerate(changes.write.values()):
                    (staging / f"new-{number}").write_bytes(data)
                _commit(changes, staging, created)
                _drop_bytecode(out / path for path in changes.write if path.endswith(".py"))
            finally:
                shutil.rmtree(staging, ignore_errors=True)
    except OSError as error:
        raise FormwrightError(
            f"cannot write to {out}: {error.strerror or error}; nothing was changed"
        ) from None
    finally:
        emptied = [
            out / parent for path in changes.remove for parent in PurePosixPath(path).parents[:-1]
        ]
        for folder in [*emptied, *reversed(created)]:
            with contextlib.suppress(OSError):
                folder.rmdir()


def _drop_bytecode(files: Iterable[Path]) -> None:
    """Python would keep it for a file of the same size that was written within the same second."""
    for file in files:
        for cached in file.parent.glob(f"__pycache__/{file.stem}.*.pyc"):
            with contextlib.suppress(OSError):
                cached.unlink()


def _make_folders(folder: Path, created: list[Path]) -> None:
    if not folder.is_dir():
        _make_folders(folder.parent, created)
        folder.mkdir()
        created.append(folder)


def _commit(changes: Plan, staging: Path, created: list[Path]) -> None:
    # The manifest is written last, so after a crash it still lists what is left to clear away.
    steps = [(path, None) for path in changes.remove] + [
        (path, staging / f"new-{number}") for number, path in enumerate(changes.write)
    ]
    backups = {}
    for number, (path, _) in enumerate(steps):
        if (changes.out / path).exists():
            backups[path] = shutil.copy2(changes.out / path, staging / f"old-{number}")
    touched = []
    try:
        for path, new in steps:
            file = changes.out / path
            _make_folders(file.parent, created)
            touched.append(path)
            if new is None:
                file.unlink()
            else:
                os.replace(new, file)
    except BaseException:
        for path in reversed(touched):
            with contextlib.suppress(OSError):
                if path in backups:
                    os.replace(backups[path], changes.out / path)
                else:
                    (changes.out / path).unlink()
        raise


@contextlib.contextmanager
def _signals_held() -> Iterator[None]:
    """Let Ctrl-C and a request to terminate wait for the few milliseconds that writing takes."""
    names = ("SIGINT", "SIGTERM", "SIGHUP")
    in_main = threading.current_thread() is threading.main_thread()
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name) and in_main]
    received: list[int] = []
    before = {n: signal.signal(n, lambda number, _: received.append(number)) for n in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        if received:
            signal.raise_signal(received[0])
