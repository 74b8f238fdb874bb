"""Calculating with a generated package: one case, a sweep, a table, a plot, a sheet.

All of it is driven by the package's metadata. Nothing here knows a kernel or imports SymPy, and
Pint, openpyxl and Matplotlib are imported only by the step that needs them.
"""
