"""Redraw the papers' figures from the kernels, into docs/figures.

Our copies of the papers have captions but no pictures, so the ranges and the values of the
parameters that a caption does not give are our own choice.
"""

import cut_figures
import shaft_figures
import shell_figures
import tube_figures
import wall_figures

if __name__ == "__main__":
    for module in (shell_figures, shaft_figures, tube_figures, wall_figures, cut_figures):
        module.draw()
