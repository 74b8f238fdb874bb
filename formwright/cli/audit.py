"""``formwright audit``."""

from __future__ import annotations

import json
import textwrap
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from ..catalogue import open_library, suggestion
from ..errors import FormwrightError
from ._options import library_option

_STATUSES = ("confirmed", "differs", "definition", "not-checkable")


@click.command()
@click.argument("paper", required=False)
@click.option("--json", "as_json", is_flag=True, help="Print a list with an object for each entry.")
@library_option
def audit(paper: str | None, as_json: bool, library: Path | None) -> None:
    """Hold each printed equation, table and figure against the derivation.

    PAPER is a paper's key, such as cheng-hu; by default, all of them. The statuses were computed
    when the package was generated.
    """
    opened = open_library(library)
    papers = {
        path.stem: json.loads(path.read_text("utf-8"))
        for path in sorted((opened.folder / "_audit").glob("*.json"))
    }
    if paper is not None and paper not in papers:
        known = f" There are {', '.join(papers)}." if papers else ""
        raise FormwrightError(
            f"{opened.name} has no paper {paper!r}.{suggestion(paper, papers) or known}"
        )
    chosen = [record for key, record in papers.items() if paper in (None, key)]
    if as_json:
        click.echo(
            json.dumps([entry for record in chosen for entry in record["entries"]], indent=1)
        )
    elif chosen:
        click.echo("\n\n".join("\n".join(_paper_lines(record)) for record in chosen))
    else:
        click.echo(f"{opened.name} has nothing to audit: its derivations declare no Paper.")


def _paper_lines(record: dict[str, Any]) -> Iterator[str]:
    counts = Counter(entry["status"] for entry in record["entries"])
    yield click.style(f"{record['paper']}: ", bold=True) + ", ".join(
        f"{counts[s]} {s}" for s in _STATUSES
    )
    yield from textwrap.wrap(f"{record['citation']}, as it reads in our copy", 100)
    width = min(max((len(entry["equation"]) for entry in record["entries"]), default=0), 12)
    for entry in record["entries"]:
        status = entry["status"] + (f", {entry['how']}" if "how" in entry else "")
        colour = "red" if entry["status"] == "differs" else None
        yield f"  {entry['equation']:{width}}  {click.style(status, fg=colour)}"
        for words in _details(entry):
            yield from textwrap.wrap(words, 100, initial_indent=" " * 6, subsequent_indent=" " * 8)


def _details(entry: dict[str, Any]) -> Iterator[str]:
    yield entry["note"]
    if "printed" in entry:
        yield f"printed: {entry['printed']}"
        yield f"derived: {entry['derived']}"
    if "printed_latex" in entry:
        where = ", ".join(f"{name} = {value}" for name, value in entry["input"].items())
        yield f"{f'at {where}: ' if where else ''}{entry['printed_value']} against {entry['derived_value']}"
