"""Print numbers from the papers beside those of the generated kernels. Fail if any disagrees."""

import sys
from decimal import Decimal

from geoforms import cut, punch, shaft, shell, tube, wall

K = 5.625e-5  # the 20 m cofferdam of de Buhan and Corfdir
ROWS = [
    ("shell: load of the 20 m cell, free base", "1.045", shell.collapse_load(K, "free")),
    ("shell: the same, simply supported", "1.102", shell.collapse_load(K, "simply_supported")),
    ("shell: the same, clamped", "1.119", shell.collapse_load(K, "clamped")),
    ("shell: greatest load on a free base", "1.4415", shell.collapse_load(1, "free")),
    ("shaft: critical angle, degrees", "19.5", shaft.critical_angle(1)),
    ("tube: tension at H = 1.0, Table 2", "1.239", tube.tension(1.0, 1.4 * 1.27, 1.4)),
    ("tube: tension at H = 0.7, Table 2", "0.279", tube.tension(0.7, 1.4 * 0.22, 1.4)),
    ("wall: moment at a clamped base", "-0.0667", wall.slab(1, 1, 1, 1).moment),
    ("wall: deflection, hinged base", "0.00651", wall.slab(0.5, 1, 1, 1, "pinned").deflection),
    ("cut: slip circle", "3.83", cut.slip_circle().stability_number),
    ("cut: log-spiral at 30 degrees (Chen)", "6.69", cut.log_spiral(30).stability_number),
    ("punch: Nq at 30 degrees", "18.4011", punch.bearing_factors(30).n_q),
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
