"""Where released derivations import these names from. They live in ``expressions``."""

from ..expressions.nodes import Block, Named, rebuild, substitute, variables, walk

__all__ = ["Block", "Named", "rebuild", "substitute", "variables", "walk"]
