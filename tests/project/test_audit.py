"""The audit's statuses are pinned: one that changes must be looked at, and its pin edited."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from formwright.cli.main import main

PINS = sorted((Path(__file__).parent / "audit_statuses").glob("*.txt"))


def audit(*arguments):
    result = CliRunner().invoke(main, ["audit", *arguments])
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.mark.parametrize("pin", PINS, ids=lambda pin: pin.stem)
def test_statuses(pin):
    entries = json.loads(audit(pin.stem, "--json"))
    found = [f"{entry['equation']}: {entry.get('how', entry['status'])}" for entry in entries]
    assert found == pin.read_text("utf-8").splitlines()


def test_every_entry_gives_its_evidence():
    entries = json.loads(audit("--json"))
    assert {entry["paper"] for entry in entries} == {pin.stem for pin in PINS}
    for entry in entries:
        if entry["status"] == "differs":
            assert entry["printed"] != entry["derived"]
            assert entry["printed_value"] != entry["derived_value"]
        assert entry["note"] or entry["status"] == "confirmed"


def test_the_report_shows_both_forms_and_where_they_part():
    report = " ".join(audit("de-buhan-corfdir").split())
    assert "as it reads in our copy" in report
    assert "75 confirmed, proved" in report
    assert "printed: (3*f - 1)/(2*f) derived: 3*(f - 1)/(2*f) at f = " in report


def test_a_mistyped_paper_gets_a_suggestion():
    result = CliRunner().invoke(main, ["audit", "chenghu"])
    assert result.exit_code == 1
    assert "Did you mean cheng-hu?" in result.stderr
