"""Regenerate generated/ from derivations/. With --check, fail if it is out of date."""

import sys
from pathlib import Path

from formwright.cli.main import main

if __name__ == "__main__":
    here = Path(__file__).parent
    main(["generate", str(here / "derivations"), "--out", str(here / "generated"), *sys.argv[1:]])
