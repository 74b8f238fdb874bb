"""Kazimierowicz: the section of a long membrane tube, full of fluid, that lies on level ground.

The files are imported in the order of the argument, which is the order of the formula book.
"""

# isort: off
from . import equilibrium, shape, integration, section, inversion, kernels, outline

__all__ = ["equilibrium", "integration", "inversion", "kernels", "outline", "section", "shape"]
