"""De Buhan and Corfdir, Figs. 7, 8, 10 and 11."""

from typing import Any

import numpy as np
from style import figure

from geoforms import shell

HEIGHTS = np.linspace(0, 1, 2001)
K_LABEL, F_LABEL = "$k = M_0 R / (N_0 H^2)$", "collapse load $f = P R / N_0$"


def draw_field(axes: Any, k: float, base: str) -> None:
    m, n = shell.stress_field(HEIGHTS, k, base)
    axes.plot(m, HEIGHTS, label="moment $m$")
    axes.plot(n, HEIGHTS, "--", label="hoop force $n$")
    axes.set(
        xlabel="share of the strength", xticks=[-1, -0.5, 0, 0.5, 1], xlim=(-1.1, 1.1), ylim=(0, 1)
    )


def draw() -> None:
    with figure("de-buhan-corfdir-07", "Free base: the two upper bounds") as axes:
        k, ceiling = np.linspace(0, 0.06, 600), shell.collapse_load(1, "free")
        exact = shell.collapse_load(k, "free")
        # No kernel follows the hinged mechanism past the border, where it no longer governs.
        hinge = np.linspace(0, 0.76, 300)
        axes.plot(
            hinge**3 / (6 * (2 - hinge)), 2 / (2 - hinge), "--", label="with a hinge, (37) and (38)"
        )
        axes.axhline(ceiling, linestyle=":", color="C1", label="with no hinge")
        axes.plot(k, exact, "k", label="the lesser, which is exact")
        axes.set(xlabel=K_LABEL, ylabel=F_LABEL, xlim=(0, 0.06))

    with figure(
        "de-buhan-corfdir-08", "Free base: stress fields at collapse", 3, sharey=True
    ) as row:
        for axes, load in zip(row, (1.2, 1.3, 1.4415), strict=True):
            draw_field(axes, shell.least_k(load, "free"), "free")
            axes.set_title(f"$f$ = {load}")
        row[0].set_ylabel("height $u = z / H$")

    with figure("de-buhan-corfdir-10", "Simply supported base at $f$ = 1.6", 2, sharey=True) as (
        left,
        right,
    ):
        least = shell.least_k(1.6, "simply_supported")
        draw_field(left, least, "simply_supported")
        left.set_ylabel("height $u = z / H$")
        right.plot(shell.velocity(HEIGHTS, least, "simply_supported"), HEIGHTS, "k")
        hinges = shell.mechanism(least, "simply_supported")[1:3]
        right.plot(
            shell.velocity(hinges, least, "simply_supported"), hinges, "o", label="hinge circles"
        )
        right.set_xlabel("outward velocity, as a share of the greatest")

    with figure("de-buhan-corfdir-11", "Collapse load of the shell") as axes:
        k = np.linspace(0, 0.1**0.5, 1500) ** 2
        for base in ("clamped", "simply_supported", "free"):
            (line,) = axes.plot(k, shell.collapse_load(k, base), label=base.replace("_", " "))
            borders = k[1:][np.diff(shell.mechanism(k, base).regime) > 0]
            axes.plot(borders, shell.collapse_load(borders, base), "o", color=line.get_color())
        axes.plot([], [], "ko", label="change of regime")
        axes.set(xlabel=K_LABEL, ylabel=F_LABEL, xlim=(0, 0.1))
