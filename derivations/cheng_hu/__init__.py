"""Cheng and Hu: active earth pressure on the lining of a circular shaft.

The files are imported in the order of the argument, which is the order of the formula book.
"""

from . import characteristics, slip_line, special_cases, kernels
