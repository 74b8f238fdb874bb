import csv
import io
import json
import shlex
from dataclasses import dataclass

import pytest
from click.testing import CliRunner

from formwright.cli.main import main


@dataclass(frozen=True)
class Outcome:
    status: int
    out: str
    err: str
    both: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out, newline="")))

    def column(self, heading):
        return [float(row[heading]) if row[heading] else None for row in self.rows]

    @property
    def refusal(self):
        """The message of a command that failed and printed no result."""
        assert self.status != 0 and not self.out, self.both
        return self.err


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run a formwright command in an empty folder. A traceback fails the test."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("FORMWRIGHT_LIBRARY", raising=False)

    def invoke(command, *more, stdin=None):
        words = [*shlex.split(command), *map(str, more)]
        result = CliRunner().invoke(main, words, input=stdin, catch_exceptions=False)
        return Outcome(result.exit_code, result.stdout, result.stderr, result.output)

    return invoke


@pytest.fixture
def table(run, tmp_path):
    """Run a kernel on a table that is given as text or bytes."""

    def invoke(content, more="", kernel="shaft.pressure"):
        data = content if isinstance(content, bytes) else content.encode()
        (tmp_path / "in.csv").write_bytes(data)
        return run(f"calc {kernel} --table in.csv {more}")

    return invoke
