"""Verified formulas for shells, earth pressure and yield design.

Angles are in degrees. Everything else is in any one consistent set of units.
"""

PACKAGE = "geoforms"
