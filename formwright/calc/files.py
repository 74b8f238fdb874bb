"""Output that appears whole or not at all, and never on top of the input."""

from __future__ import annotations

import os
import secrets
import shutil
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import combinations
from pathlib import Path
from typing import IO

from ..errors import FormwrightError
from .messages import listed

STREAM = Path("-")
"""Standard input or standard output."""


def check_suffix(option: str, path: Path, suffixes: Sequence[str]) -> None:
    if path.suffix.lower() not in suffixes:
        raise FormwrightError(f"{option} {path}: the name must end in {listed(suffixes, 'or')}")


def check_distinct(paths: Mapping[str, Path | None]) -> None:
    """Refuse two options that name one file, under whatever names."""
    named = [(option, path) for option, path in paths.items() if path and path != STREAM]
    for (option, one), (other_option, other) in combinations(named, 2):
        is_linked = one.exists() and other.exists() and one.samefile(other)
        if is_linked or os.path.realpath(one) == os.path.realpath(other):
            raise FormwrightError(f"{other_option} would overwrite {one}, the file of {option}")


@contextmanager
def whole_file(path: Path) -> Iterator[IO[bytes]]:
    """A file to write to, which takes the place of ``path`` only if the block ends normally."""
    if path == Path("/dev/stdout"):  # it may lead to a file that the shell is appending to
        path = STREAM
    if path.is_dir():
        raise FormwrightError(f"{path} is a folder")
    if path == STREAM or (path.exists() and not path.is_file()):
        with tempfile.TemporaryFile() as spool:
            yield spool
            _pour(spool, path)
        return
    target = Path(os.path.realpath(path))
    if not target.parent.is_dir():
        raise FormwrightError(f"cannot write {path}: there is no folder {path.parent}")
    if target.exists() and not os.access(target, os.W_OK):
        raise FormwrightError(f"cannot write {path}: it is read-only")
    draft = target.with_name(f".formwright-{secrets.token_hex(6)}.part")
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        if error.filename not in (None, str(draft)):
            raise
        hint = " (is it open in another program?)" * isinstance(error, PermissionError)
        raise FormwrightError(f"cannot write {path}: {error.strerror}{hint}") from None
    finally:
        draft.unlink(missing_ok=True)


def _pour(spool: IO[bytes], path: Path) -> None:
    spool.seek(0)
    if path == STREAM:
        sys.stdout.flush()
        shutil.copyfileobj(spool, sys.stdout.buffer)
        sys.stdout.buffer.flush()
    else:
        with path.open("wb") as device:
            shutil.copyfileobj(spool, device)


@contextmanager
def rereadable(path: Path) -> Iterator[Path]:
    """The file itself, or a copy if it is a pipe: a table may need more than one pass."""
    if path.is_dir():
        raise FormwrightError(f"{path} is a folder, not a table")
    if path != STREAM and path.is_file():
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "table")
        with copy.open("wb") as file:
            if path == STREAM:
                shutil.copyfileobj(sys.stdin.buffer, file)
            elif path.is_fifo() or not path.exists():
                with path.open("rb") as pipe:
                    shutil.copyfileobj(pipe, file)
            else:
                raise FormwrightError(f"{path} is a device, not a table")
        yield copy
