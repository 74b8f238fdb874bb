"""Support code that every generated package carries a copy of.

``arrays``, ``floats`` and ``exact`` hold the same helpers for NumPy, ``math`` and the twins.
Only ``exact`` may import anything beyond NumPy and the standard library.
"""
