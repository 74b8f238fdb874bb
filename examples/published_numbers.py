"""Print numbers from the papers beside those of the generated kernels. Fail if any disagrees."""

import sys
from decimal import Decimal

from geoforms import shell

ROWS = [
    ("shell: f at k = 5.625e-5, free base", "1.045", shell.collapse_load(5.625e-5, "free")),
    (
        "shell: the same, simply supported",
        "1.102",
        shell.collapse_load(5.625e-5, "simply_supported"),
    ),
    ("shell: the same, clamped", "1.119", shell.collapse_load(5.625e-5, "clamped")),
    ("shell: greatest f on a free base", "1.4415", shell.collapse_load(1, "free")),
    (
        "shell: k at which a simple support reaches f = 3",
        "0.07407",
        shell.least_k(3, "simply_supported"),
    ),
]


def main() -> int:
    width = max(len(name) for name, _, _ in ROWS)
    print(f"\n{'':{width}}  {'published':>10}  {'computed':>12}")
    agreements = []
    for name, published, computed in ROWS:
        agreements.append(Decimal(computed).quantize(Decimal(published)) == Decimal(published))
        verdict = "ok" if agreements[-1] else "DIFFERS"
        print(f"{name:{width}}  {published:>10}  {computed:12.7g}  {verdict}")
    return 0 if all(agreements) else 1


if __name__ == "__main__":
    sys.exit(main())
