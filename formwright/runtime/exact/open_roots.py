"""A root in a range with an end that is infinite or left out. It shares the steps of any other."""

from .roots import solve_open as solve_open
