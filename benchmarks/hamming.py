"""The 28 cancellation problems that FPBench lists from R. W. Hamming, "Numerical Methods for
Scientists and Engineers", chapter 3, with their values in plain mpmath.

FPBench narrows a few to where they cancel worst. Here each runs over all that it is real on.
"""

import random
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import mpmath
import sympy as sp

import formwright

PROBLEMS = {
    "example 3.1": "sqrt(p + 1) - sqrt(p)",
    "example 3.3": "sin(x + y) - sin(x)",
    "example 3.4": "(1 - cos(x))/sin(x)",
    "example 3.5": "atan(x + 1) - atan(x)",
    "example 3.6": "1/sqrt(p) - 1/sqrt(p + 1)",
    "example 3.7": "exp(x) - 1",
    "example 3.8": "(p + 1)*log(p + 1) - p*log(p) - 1",
    "example 3.9": "1/x - 1/tan(x)",
    "example 3.10": "log(1 - x)/log(1 + x)",
    "problem 3.2.1, positive": "(-y + sqrt(y**2 - x*z))/x",
    "problem 3.2.1, negative": "(-y - sqrt(y**2 - x*z))/x",
    "problem 3.3.1": "1/(x + 1) - 1/x",
    "problem 3.3.2": "tan(x + y) - tan(x)",
    "problem 3.3.3": "1/(x + 1) - 2/x + 1/(x - 1)",
    "problem 3.3.4": "cbrt(p + 1) - cbrt(p)",
    "problem 3.3.5": "cos(x + y) - cos(x)",
    "problem 3.3.6": "log(p + 1) - log(p)",
    "problem 3.3.7": "exp(x) - 2 + exp(-x)",
    "problem 3.4.1": "(1 - cos(x))/x**2",
    "problem 3.4.2": "z*(exp((x + y)*z) - 1)/((exp(x*z) - 1)*(exp(y*z) - 1))",
    "problem 3.4.3": "log((1 - x)/(1 + x))",
    "problem 3.4.4": "sqrt((exp(2*x) - 1)/(exp(x) - 1))",
    "problem 3.4.5": "(x - sin(x))/(x - tan(x))",
    "problem 3.4.6": "(p + 1)**(1/x) - p**(1/x)",
    "page 42, positive": "(-y + sqrt(y**2 - 4*x*z))/(2*x)",
    "page 42, negative": "(-y - sqrt(y**2 - 4*x*z))/(2*x)",
    "section 3.5": "exp(x*y) - 1",
    "section 3.11": "exp(x)/(exp(x) - 1)",
}
_SYMBOLS = {name: sp.Symbol(name, real=True) for name in "xyz"} | {
    "p": sp.Symbol("p", positive=True)
}


@dataclass(frozen=True)
class Problem:
    text: str

    @property
    def symbols(self) -> list[sp.Symbol]:
        return sorted(sp.sympify(self.text, _SYMBOLS).free_symbols, key=str)

    def function(self) -> Callable[..., Any]:
        return formwright.lambdify(self.symbols, sp.sympify(self.text, _SYMBOLS))

    def cases(self, count: int) -> Iterator[tuple[list[float], float]]:
        """Inputs over 24 decades at which the result is real and fits a float, and that result."""
        chance, symbols = random.Random(self.text), self.symbols
        while count:
            signs = [1 if symbol.is_positive else chance.choice([1, -1]) for symbol in symbols]
            inputs = [sign * 10 ** chance.uniform(-12, 12) for sign in signs]
            with mpmath.workdps(120):
                given = {str(s): mpmath.mpf(x) for s, x in zip(symbols, inputs, strict=True)}
                value = eval(self.text, vars(mpmath) | given)
            if isinstance(value, mpmath.mpf) and abs(value) < sys.float_info.max:
                count -= 1
                yield inputs, float(value)
