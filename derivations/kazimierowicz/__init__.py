"""Kazimierowicz: the section of a long membrane tube, full of fluid, that lies on level ground.

The files are imported in the order of the argument, which is the order of the formula book.
"""

from . import equilibrium, shape, integration, section, inversion, kernels, outline
