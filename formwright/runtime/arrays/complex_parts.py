"""Where a formula that holds ``I`` turns out not to be real."""

from ..floats.complex_parts import not_real as not_real
