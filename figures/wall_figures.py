"""Majidpourkhoei's moment diagrams, for a flat and for a curved front."""

import numpy as np
from style import figure

from geoforms import wall

HEIGHT, WIDTH, LOAD, MODULUS = 6, 4, 36, 30e6


def draw() -> None:
    depth, across = np.linspace(0, HEIGHT, 200), np.linspace(0, WIDTH, 200)
    shell = wall.shell_stiffness(radius=20, thickness=0.3, modulus=MODULUS)
    fronts = {"Flat front": 0.0, "Curved front, of radius 20 m": shell.spring}
    with figure("wall-moments", "Moments in a 6 m wall under 36 kPa at its foot", 3) as (
        *panels,
        below,
    ):
        for axes, (name, spring) in zip(panels, fronts.items(), strict=True):
            for base, style in (("clamped", "--"), ("pinned", ":")):
                moment = wall.strip(
                    depth, HEIGHT, shell.rigidity, LOAD, spring=spring, base=base
                ).moment
                axes.plot(moment, depth, style, label=f"{base} base")
            case = (
                HEIGHT,
                WIDTH,
                shell.rigidity,
                wall.slab_rigidity(0.4, MODULUS),
                LOAD,
                spring,
                40e3,
            )
            axes.plot(wall.front(depth, *case).moment, depth, "k", label="joined to the base slab")
            axes.set(
                title=name,
                xlabel="moment (kN m / m)",
                ylabel="depth (m)",
                xlim=(-95, 95),
                ylim=(HEIGHT, 0),
            )
            below.plot(
                across,
                wall.base_slab(across, *case).moment,
                label=f"with the {name.split()[0].lower()} front",
            )
        below.set(
            title="Base slab",
            xlabel="distance from the joint (m)",
            ylabel="moment (kN m / m)",
            xlim=(0, WIDTH),
        )
