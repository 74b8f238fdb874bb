"""A quick pass of `formwright precision`. `make precision` runs it in depth."""

import pytest
from click.testing import CliRunner

from catalogue import KERNELS
from formwright.cli.main import main


@pytest.mark.parametrize("kernel", KERNELS, ids=str)
def test_within_budget(kernel):
    result = CliRunner().invoke(main, ["precision", str(kernel), "--points", "7", "--jobs", "1"])
    assert result.exit_code == 0, result.output
