"""What ``formwright precision`` needs beside the twins: bounds, scales, singular lines, residuals.

They are generated as mpmath routines, so the check runs on a package without its derivation.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import sympy as sp

from ..declare.modules import Module
from ..errors import reported_at
from ..expressions.kernels import Kernel
from ..expressions.names import public_name
from ..expressions.nodes import variables
from ..expressions.quantities import Quantity
from ..expressions.sequences import Listed
from ..lower.schedule import Context, Routines, Scheduler
from ..prove.sampling import ranges_of, typical_point
from ..stabilise.convert import Converter
from ..stabilise.graph import Graph
from ..stabilise.restating import restated
from .banner import banner
from .exact_printer import ExactPrinter
from .metadata import FORMAT, as_json
from .package import Files, render


class _Probes:
    def __init__(self) -> None:
        self.graph, self.routines = Graph(), Routines()

    def add(
        self,
        kernel: Kernel,
        role: str,
        *expressions: sp.Expr,
        derivatives: Mapping[str, Any] | None = None,
    ) -> dict[str, Any]:
        """Lower some expressions, and say how to call their routine."""
        convert = Converter(self.graph, kernel, exact=True)
        symbols = {symbol.name: symbol for symbol in variables(sp.Tuple(*expressions))}
        context = Context(self.graph, self.routines, convert.steps)
        scheduler = Scheduler(
            context, f"_{kernel.name}_{role}", [(convert(s), n) for n, s in symbols.items()]
        )
        results = [(convert(restated(each)), "") for each in expressions]
        name = self.routines.add(scheduler.build(results))
        return {
            "routine": name,
            "arguments": [(derivatives or {}).get(n, public_name(n)) for n in symbols],
        }

    def residual(self, kernel: Kernel, equation: sp.Eq) -> dict[str, Any]:
        """The terms of an equation, which should add up to zero."""
        symbols, recipes = {}, {}
        for each in sorted(equation.atoms(sp.Derivative), key=str):
            output, by, order = str(each.expr), str(each.variables[0]), len(each.variables)
            symbols[each] = sp.Symbol(f"d{order}_{output}_by_{by}", real=True)
            recipes[symbols[each].name] = [public_name(output), public_name(by), order]
        terms = [
            *sp.Add.make_args(equation.lhs),
            *(-term for term in sp.Add.make_args(equation.rhs)),
        ]
        return self.add(
            kernel, "terms", *(term.xreplace(symbols) for term in terms), derivatives=recipes
        )

    def record(self, kernel: Kernel) -> dict[str, Any]:
        accuracy, typical = kernel.accuracy, typical_point(kernel.inputs, {})
        inputs = []
        for each in ranges_of(kernel.inputs, {}):
            entry: dict[str, Any] = {"name": public_name(each.name)}
            if isinstance(each, Quantity):
                computed = [bound for bound in each.bounds if not bound.value.is_number]
                value = typical[each.name]
                entry["typical"] = (
                    list(map(float, value.args)) if isinstance(value, Listed) else float(value)
                )
                entry["bounds"] = {b.keyword: self.add(kernel, "bound", b.value) for b in computed}
            inputs.append(entry)
        return {
            "inputs": inputs,
            "defaults": {
                public_name(each.name): self.add(kernel, "default", kernel.defaults[each.name])
                for each in kernel.inputs
                if kernel.is_optional(each)
            },
            "ill_conditioned": accuracy.ill_conditioned,
            "peak_over": accuracy.peak_over and public_name(accuracy.peak_over.name),
            "scales": {
                public_name(o.name): self.add(kernel, "scale", e) for o, e in accuracy.scale.items()
            },
            "singular": [self.add(kernel, "singular", line) for line in accuracy.singular],
            "equations": [self.residual(kernel, equation) for equation in kernel.satisfies],
        }


def probe_files(package: str, module: Module, origin: str) -> Files:
    probes, records = _Probes(), {}
    for kernel in module.kernels.values():
        with reported_at(kernel.place, kernel.full_name):
            records[public_name(kernel.name)] = probes.record(kernel)
    printer = ExactPrinter("", probes.routines.all)
    routines = [printer.routine(routine) for routine in probes.routines.all]
    code, data = (
        f"{package}/mp/_probes_{module.name}.py",
        f"{package}/_precision/{module.name}.json",
    )
    return {
        code: banner(code, origin)
        + render("probes.py.j2", module=module, printer=printer, routines=routines),
        data: as_json({"banner": banner(data, origin), "format": FORMAT, "kernels": records}),
    }
