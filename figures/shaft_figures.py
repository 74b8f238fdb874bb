"""Cheng and Hu, Figs. 3 to 10."""

import numpy as np
from style import figure

from geoforms import shaft

DEPTHS = np.linspace(0, 20, 400)
Z_LABEL = "depth over radius, $Z$"
LABELS = [r"$K_\gamma$, for the weight", "$K_q$, for the surcharge", "$K_c$, for the cohesion"]


def draw() -> None:
    active, at_rest = shaft.coefficients(0, 40).k_q, 1 - np.sin(np.radians(40))
    ratios = {"$K_a$": active, "$K_0$, at rest": at_rest, "0.5": 0.5, "0.75": 0.75, "1": 1}
    for place, label in enumerate(LABELS):
        with figure(
            f"cheng-hu-{3 + place:02}", r"The effect of the hoop ratio at $\varphi$ = 40°"
        ) as axes:
            for name, ratio in ratios.items():
                axes.plot(
                    DEPTHS,
                    shaft.coefficients(DEPTHS, 40, ratio)[place],
                    label=rf"$\lambda$ = {name}",
                )
            axes.set(xlabel=Z_LABEL, ylabel=label, xlim=(0, 20), ylim=(0, None))
        with figure(
            f"cheng-hu-{6 + place:02}", "The effect of friction, with the hoop ratio at rest"
        ) as axes:
            for phi in (0, 10, 20, 30, 40):
                axes.plot(
                    DEPTHS, shaft.coefficients(DEPTHS, phi)[place], label=rf"$\varphi$ = {phi}°"
                )
            axes.set(xlabel=Z_LABEL, ylabel=label, xlim=(0, 20), ylim=(0, None))

    with figure("cheng-hu-09", "The critical angle of friction") as axes:
        ratio = np.linspace(0.01, 1, 300)
        axes.plot(
            ratio,
            shaft.critical_angle(ratio),
            label=r"$\varphi_{cr}$: above it the pressure levels off",
        )
        axes.plot(
            ratio,
            np.degrees(np.arcsin(1 - ratio)),
            "--",
            label=r"$\varphi$ for which $K_0 = \lambda$",
        )
        axes.set(
            xlabel=r"hoop ratio $\lambda$",
            ylabel="angle of friction (degrees)",
            xlim=(0, 1),
            ylim=(0, 90),
        )

    with figure("cheng-hu-10", "The pressure of the weight at the critical angle") as axes:
        for each in (1, 0.75, 0.5, 0.25):
            critical = shaft.critical_angle(each)
            pressure = shaft.pressure(5 * DEPTHS, 1, 1, critical, hoop_ratio=each)
            axes.plot(
                5 * DEPTHS, pressure, label=rf"$\lambda$ = {each}, $\varphi$ = {critical:.1f}°"
            )
        axes.set(
            xlabel=Z_LABEL, ylabel=r"pressure, $p_a / (\gamma r_0)$", xlim=(0, 100), ylim=(0, None)
        )
