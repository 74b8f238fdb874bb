"""The bounds on a vertical cut, and its critical spiral."""

import numpy as np
from style import figure

from geoforms import cut


def draw() -> None:
    with figure("cut-bounds", "A vertical cut: bounds and critical spirals", 2) as (left, right):
        phi = np.linspace(0, 45, 91)
        lower, upper = cut.lower_bound(phi), cut.log_spiral(phi).stability_number
        left.plot(phi, cut.wedge(phi).stability_number, "--", label="upper bound: wedge")
        left.plot(phi, upper, label="upper bound: log-spiral")
        left.plot(phi, lower, label="lower bound: three zones")
        left.fill_between(phi, lower, upper, color="0.9", label="collapse lies here")
        left.set(
            xlabel=r"angle of friction $\varphi$ (degrees)",
            ylabel=r"stability number $\gamma h / C$",
            xlim=(0, 45),
            ylim=(0, None),
        )

        right.fill(
            [-0.3, 0, 0, 1.2, 1.2, -0.3], [0, 0, 1, 1, -0.15, -0.15], color="0.9", edgecolor="k"
        )
        for angle in (0, 15, 30, 45):
            line = cut.log_spiral(angle)
            theta = np.radians(np.linspace(line.start_deg, line.end_deg, 60))
            r = line.radius * np.exp((theta - theta[0]) * np.tan(np.radians(angle)))
            right.plot(
                line.pole_x + r * np.cos(theta),
                line.pole_y - r * np.sin(theta),
                label=rf"$\varphi$ = {angle}°",
            )
        right.set(
            xlabel="distance from the toe, over $h$",
            ylabel="height over $h$",
            aspect="equal",
            xlim=(-0.3, 1.2),
            ylim=(-0.15, 1.1),
        )
        right.legend(fontsize="small", loc="lower right")
