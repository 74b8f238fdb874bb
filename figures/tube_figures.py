"""Kazimierowicz's sections of one perimeter."""

import numpy as np
from style import figure

from geoforms import tube


def draw() -> None:
    with figure("tube-sections", "Tubes of one perimeter $L$", size=(8.4, 4.4)) as axes:
        for head in (10, 0.3, 0.1, 0.02, 0.001):
            height = tube.from_perimeter(1, head, 1).height
            outline = tube.outline(np.linspace(-180, 180, 721), height, head, 1)
            closed = [np.append(each, each[0]) for each in (outline.offset, outline.elevation)]
            axes.plot(*closed, label=rf"$p_0 / (\gamma L)$ = {head:g}")
        axes.set(
            xlabel="distance from the centre line, over $L$",
            ylabel="height over $L$",
            aspect="equal",
        )
        axes.legend(fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
