"""Order a graph into routines. Shared terms are computed once, and never outside their guard.

Every branch and every loop body becomes a routine of its own. It receives what its caller
has to compute in any case, and computes the rest itself.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

from ..errors import DerivationError
from ..expressions.names import Names, slug
from ..expressions.nodes import Named
from ..stabilise.graph import LITERALS, Graph, Term, post_order, split_cases, split_loop
from .graph import Assign, Branch, Invoke, Repeat, Require, Routine, Select, Statement

# An expression that would print longer than about this gets temporaries for its parts.
_WIDEST = 72
# Routines that call one another more deeply than this could overflow their caller's stack.
_DEEPEST = 120


class Routines:
    """The routines of one module. Two that do the same thing become one."""

    def __init__(self) -> None:
        self.all: list[Routine] = []
        self.names = Names()
        self._by_content: dict[Hashable, str] = {}

    def add(self, routine: Routine) -> str:
        content = (routine.label, routine.parameters, routine.statements, routine.results)
        if content not in self._by_content:
            self._by_content[content] = self.names.claim(routine.name)
            self.all.append(replace(routine, name=self._by_content[content]))
        return self._by_content[content]


@dataclass(frozen=True)
class Context:
    graph: Graph
    routines: Routines
    steps: Mapping[Term, Named]
    depth: int = 0

    def inner(self) -> Context:
        if self.depth == _DEEPEST:
            raise DerivationError(
                f"its branches and loops lie more than {_DEEPEST} deep. A condition that may have "
                "no value lies within the branch before it, unless all compare one value with "
                "constants, as in x / y < 1, x / y < 2"
            )
        return replace(self, depth=self.depth + 1)


def _unguarded(term: Term) -> Sequence[Term]:
    return split_cases(term)[0] if term.op == "cases" else term.args


def _evaluated_first(term: Term) -> Sequence[Term]:
    """The terms that must be computed whenever this one is, outside any routine of its own."""
    if term.op != "loop":
        return _unguarded(term)
    limits, unknowns, returns = split_loop(term)

    @cache
    def varies(part: Term) -> bool:
        return part in unknowns or any(map(varies, part.args))

    def inside(part: Term) -> Sequence[Term]:
        return _evaluated_first(part) if varies(part) else ()

    return [*limits, *(part for part in post_order(returns, inside) if not varies(part))]


class Scheduler:
    """Builds one routine."""

    def __init__(self, context: Context, name: str, parameters: Sequence[tuple[Term, str]]) -> None:
        self.context = context
        self.name = name
        self.names = Names()
        self.parameters = [self.names.claim(wanted) for _, wanted in parameters]
        self.held = {
            t: self._variable(n) for (t, _), n in zip(parameters, self.parameters, strict=True)
        }
        self.statements: list[Statement] = []
        self.steps: list[tuple[str, Named]] = []
        self.hints: dict[Term, str] = {}
        self.inputs: dict[Term, Sequence[Term]] = {}
        self.groups: dict[Term, list[Term]] = {}
        self.uses: Counter[Term] = Counter()

    def build(
        self, results: Sequence[tuple[Term, str]], checks: Sequence[Require] = (), label: str = ""
    ) -> Routine:
        self.hints = {term: hint for term, hint in reversed(results) if hint}
        terms = [term for term, _ in results]
        phases = [[check.condition, check.value, *filter(None, [check.bound])] for check in checks]
        self._plan([*phases, terms])
        for check in checks:
            condition, value = self._emit(check.condition), self._emit(check.value)
            bound = check.bound and self._emit(check.bound)
            self.statements.append(replace(check, condition=condition, value=value, bound=bound))
        values = tuple(map(self._emit, terms))
        return Routine(
            self.name,
            label,
            tuple(self.parameters),
            tuple(self.statements),
            values,
            tuple(self.steps),
        )

    def _plan(self, phases: Sequence[Sequence[Term]]) -> None:
        """Find what is computed here, what each branch and loop captures, and which can share."""
        computed = set(self.held)
        for roots in phases:
            order = list(post_order(roots, lambda t: () if t in computed else _evaluated_first(t)))
            fresh = [term for term in order if term not in computed]
            computed.update(fresh)
            for term in fresh:
                self.inputs[term] = self._inputs_of(term, computed)
            self._group([term for term in fresh if term.op == "cases"])
            self.uses.update(roots)
        for term, inputs in self.inputs.items():
            # Anything handed to a branch or a loop is held in a variable, so it counts twice.
            direct = split_loop(term)[0] if term.op == "loop" else _unguarded(term)
            if self.groups.get(term, [term])[0] is term:
                self.uses.update(direct)
            self.uses.update(2 * list(inputs[len(direct) :]))

    def _inputs_of(self, term: Term, computed: set[Term]) -> Sequence[Term]:
        if term.op == "cases":
            direct, inner = split_cases(term)
        elif term.op == "loop":
            direct, _, inner = split_loop(term)
        else:
            return term.args
        return [*direct, *_captured(inner, computed)]

    def _group(self, terms: Sequence[Term]) -> None:
        """Branches on the same conditions share one test, unless one needs the other's result."""

        @cache
        def depth(term: Term) -> int:
            return (term.op == "cases") + max(map(depth, self.inputs.get(term, ())), default=0)

        groups: dict[Hashable, list[Term]] = defaultdict(list)
        for term in terms:
            self.groups[term] = groups[split_cases(term)[0], term.data, depth(term)]
            self.groups[term].append(term)

    def _variable(self, name: str) -> Term:
        return self.context.graph.term("variable", data=name)

    def _hint(self, term: Term) -> str:
        step = self.context.steps.get(term)
        return step.name if step is not None else self.hints.get(term, "")

    def _hold(self, term: Term, fallback: str = "") -> str:
        wanted = self._hint(term) or fallback
        name = self.names.claim(wanted) if wanted else self.names.temporary()
        self.held[term] = self._variable(name)
        if term in self.context.steps:
            self.steps.append((name, self.context.steps[term]))
        return name

    def _emit(self, term: Term) -> Term:
        """The term with its shared and named parts replaced by the variables that hold them."""
        if term in self.held or term.op in LITERALS:
            return self.held.get(term, term)
        if term.op == "cases":
            self._emit_select(self.groups[term])
        elif term.op == "item":
            self._emit_several(term.args[0])
        else:
            value = self._narrowed(term)
            if self.uses[term] < 2 and not self._hint(term):
                return value
            self.statements.append(Assign(self._hold(term), value))
        return self.held[term]

    def _narrowed(self, term: Term) -> Term:
        parts = list(map(self._emit, term.args))
        while sum(map(_width, parts)) > _WIDEST:
            place = max(range(len(parts)), key=lambda i: _width(parts[i]) * bool(parts[i].args))
            if not parts[place].args:
                break
            self.statements.append(Assign(self._hold(term.args[place]), parts[place]))
            parts[place] = self.held[term.args[place]]
        return self.context.graph.term(term.op, *parts, data=term.data)

    def _subroutine(
        self,
        suffix: str,
        unknowns: Sequence[Term],
        captured: Sequence[Term],
        results: Sequence[tuple[Term, str]],
        label: str = "",
    ) -> tuple[str, tuple[Term, ...]]:
        arguments = tuple(map(self._emit, captured))
        parameters = [(unknown, unknown.data[0]) for unknown in unknowns]
        parameters += [(term, held.data) for term, held in zip(captured, arguments, strict=True)]
        name = f"{self.name.removeprefix('_compute')}_{suffix}"
        routine = Scheduler(self.context.inner(), name, parameters).build(results, label=label)
        return self.context.routines.add(routine), arguments

    def _emit_select(self, group: Sequence[Term]) -> None:
        conditions = [*map(self._emit, split_cases(group[0])[0]), None]
        available = {part for term in group for part in self.inputs[term]}
        branches = []
        for place, (label, condition) in enumerate(zip(group[0].data, conditions, strict=True)):
            results = [(split_cases(term)[1][place], self._hint(term)) for term in group]
            captured = _captured([value for value, _ in results], available)
            suffix = slug(label) or f"case_{place + 1}"
            branches.append(
                Branch(condition, *self._subroutine(suffix, (), captured, results, label))
            )
        self.statements.append(Select(tuple(map(self._hold, group)), tuple(branches)))

    def _emit_several(self, term: Term) -> None:
        """A loop or a call, whose results are all assigned at once."""

        def targets(fallbacks: Sequence[str]) -> tuple[str, ...]:
            items = [self.context.graph.term("item", term, data=i) for i in range(len(fallbacks))]
            pairs = zip(items, fallbacks, strict=True)
            return tuple(
                self._hold(item, name) if item in self.inputs else "_" for item, name in pairs
            )

        if term.op == "call":
            module, kernel, outputs, checks = term.data
            parts = tuple(map(self._emit, term.args))
            count = len(parts) - len(checks)
            arguments = parts[:count]
            for condition, (place, name, allowed) in zip(parts[count:], checks, strict=True):
                self.statements.append(Require(condition, name, arguments[place], allowed, None))
            self.statements.append(Invoke(targets(outputs), module, kernel, arguments))
            return
        limits, unknowns, returns = split_loop(term)
        first = tuple(map(self._emit, limits))
        captured = self.inputs[term][len(limits) :]
        routine, rest = self._subroutine(
            term.data.role, unknowns, captured, [(r, "") for r in returns]
        )
        names = targets([""] * term.data.results)
        self.statements.append(Repeat(names, term.data.runtime, routine, first + rest))


def _captured(terms: Sequence[Term], available: set[Term]) -> list[Term]:
    """The outermost parts of ``terms`` that the caller holds."""

    def held(term: Term) -> bool:
        return term in available and term.op not in LITERALS | {"loop", "call"}

    return [term for term in post_order(terms, lambda t: () if held(t) else t.args) if held(term)]


def _width(term: Term) -> int:
    if term.op == "constant":
        return len(term.data[0]) + 1
    if not term.args:
        return len(str(term.data)) + 2 * (term.op == "number")
    return sum(map(_width, term.args)) + (4 if term.data is None else len(term.data) + 5)
