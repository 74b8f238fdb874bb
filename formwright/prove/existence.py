"""Prove that a condition has a value throughout a region, except on its poles and borders."""

from __future__ import annotations

from flint import ctx

from ..expressions import terms as t
from ..expressions.balls import NoValueError, UnsureError, sign_of
from ..expressions.display import to_sympy
from ..expressions.evaluation import Frame, NotNumericError, Run
from ..expressions.terms import FALSE, NIL, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, TRUE, Term
from ..expressions.translation import floor
from .budget import TooLargeError, UndecidedError
from .cases import Cases, between, implies
from .domains import demands
from .normal_form import Manner, NormalForm, in_normal_form
from .regions import Region
from .ring import certain_sign
from .spans import Spans
from .thinness import has_thin_zeros
from .totals import closed_form, inside

Path = tuple[Term, ...]


class UnprovedError(Exception):
    """That a value exists was not proved. The message completes "it was not proved that"."""


def require_value(cases: Cases, region: Region, condition: Term) -> None:
    """Raise ``UnprovedError``; or ``UndecidedError``, for what no search could look into."""
    _Existence(cases, region).visit(condition, ())


def _shown(term: Term) -> str:
    return str(to_sympy(term)) if t.size(term) < 30 and not term.height else "a long expression"


def _closed(condition: Term) -> Term:
    """The condition with its borders, on which a lack of value is let pass."""
    if condition.op == "compare":
        return (
            t.compare(condition.args[0], condition.args[1], condition.data | NIL)
            if condition.data != NONZERO
            else TRUE
        )
    return t.connect(condition.op, map(_closed, condition.args))


class _Existence:
    def __init__(self, cases: Cases, region: Region) -> None:
        self._cases, self._region = cases, region
        self._done: dict[Term, list[Path]] = {}
        self._indices: frozenset[str] = frozenset()

    def _holds(self, path: Path, condition: Term) -> bool:
        cases, region = self._cases, self._region
        if path and condition is not FALSE:
            with cases.budget.at_most(min(3000, cases.budget.spare // 8)):
                if cases.holds(region, condition):
                    return True
        return cases.holds(region, implies(list(path), condition))

    def _require(self, path: Path, condition: Term, what: str) -> None:
        if not self._holds(path, condition):
            raise UnprovedError(what)

    def visit(self, term: Term, path: Path) -> None:
        earlier = self._done.setdefault(term, [])
        if not term.args or any(set(each) <= set(path) for each in earlier):
            return
        earlier.append(path)
        self._cases.budget.spend(1 + len(earlier))
        op, args = term.op, term.args
        if op == "if":
            self.visit(args[0], path)
            for condition, value in ((args[0], args[1]), (t.negation(args[0]), args[2])):
                if term.data:  # both are evaluated in any case
                    self.visit(value, path)
                elif not self._is_ruled_out(path, condition):
                    self.visit(value, (*path, condition) if condition.free else path)
        elif op in ("and", "or"):
            for part in args:  # in the order in which cases are split
                self.visit(part, path)
                path = (*path, part if op == "and" else t.negation(part))
        elif op == "given":
            self.visit(args[0], path)
            self._guard(args[0], path, f"it never meets this: {term.data}")
            self.visit(args[1], path)
        elif op in t.BINDERS:
            for limit in args[t.BINDERS[op] + 1 :]:
                self.visit(limit, path)
            self._loop(term, path)
        else:
            for each in args:
                self.visit(each, path)
            self._operation(term, path)

    def _guard(self, condition: Term, path: Path, what: str) -> None:
        """A guard may fail on its border, if that is thin."""
        closed = _closed(condition) if condition.free - self._region.integers else condition
        self._require(path, closed, what)
        for test in t.subterms(condition) if closed is not condition else ():
            if test.op == "compare" and 0 not in test.data:
                self._require_thin(test.args[0] - test.args[1], path, what)

    def _require_thin(self, term: Term, path: Path, what: str) -> None:
        if not term.free and _enclosed_sign(term):
            return
        if not has_thin_zeros(self._cases, self._region, term, path, self._indices):
            raise UnprovedError(what)

    def _is_ruled_out(self, path: Path, condition: Term) -> bool:
        if condition.op == "compare" and not condition.free:
            sign = certain_sign(condition.args[0] - condition.args[1], 256)
            if sign is not None:
                return sign not in condition.data
        with self._cases.budget.at_most(min(4000, self._cases.budget.spare // 10)):
            return self._cases.holds(self._region, implies([*path, condition], FALSE))
        return False

    def _operation(self, term: Term, path: Path) -> None:
        if term.op in ("log", "raise") or (term.op == "power" and term.data < 0):
            base = term.args[0]
            safe = [t.has_sign(term.args[1], t.NEGATIVE)] if term.op == "raise" else []
            self._require_thin(base, (*path, *safe), f"{_shown(base)} is zero only at poles")
        if term.op == "raise":
            base, exponent = term.args
            wanted = t.connect("or", [t.has_sign(base, NONNEGATIVE), _is_whole(exponent)])
            self._require(path, wanted, f"{_shown(base)} is never negative")
        elif term.op not in ("compare", "infinity"):
            facts = demands(term, "real")
            if facts is None:
                self._require(path, FALSE, f"{term.data.name} is real wherever it is taken")
            for part, signs in facts or ():
                self._require(path, t.has_sign(part, signs), f"{_shown(part)} is never negative")

    def _loop(self, term: Term, path: Path) -> None:
        if term.op in t.SEARCHED:
            if term.free or not _enclosed_sign(term**2 + 1):
                raise UnprovedError(f"its {term.op} exists")
            return
        cases = self._cases
        x, self._region = cases.fresh(self._region, is_whole=term.op == "sum")
        body, (low, high) = t.replace(term.args[1], {term.args[0]: x}), term.args[2:4]
        if term.op == "root":
            self.visit(body, (*path, between(low, x, high, POSITIVE)))
            if not self._changes_sign(body, x, low, high, path):
                raise UnprovedError("there is always a root in its bracket")
        elif term.op == "sum":
            self._indices |= x.free
            if "infinity" in low.ops | high.ops and not closed_form(cases, self._region, term):
                raise UnprovedError("its sum converges")
            whole = t.connect(
                "and", [_is_whole(end) for end in (low, high) if end.op != "infinity"]
            )
            self._require(path, whole, "the limits of its sum are whole numbers")
            self.visit(body, (*path, inside(x, low, high, NONNEGATIVE)))
        elif not closed_form(cases, self._region, term):
            if not cases.meets(
                self._region, body, "finite", (*path, inside(x, low, high, POSITIVE))
            ):
                raise UndecidedError("an integrand may have a pole between its limits")
            closed = (*path, inside(x, low, high, NONNEGATIVE))
            if "infinity" in low.ops | high.ops or not cases.meets(
                self._region, body, "finite", closed
            ):
                raise UnprovedError("its integral converges")

    def _changes_sign(self, body: Term, x: Term, low: Term, high: Term, path: Path) -> bool:
        """By Bolzano's theorem, for the body, or for its numerator if a pole lies at an end."""
        cases, region = self._cases, self._region
        if any(n.op == "if" and not n.data and x.data in n.args[0].free for n in t.subterms(body)):
            return False
        if not self._holds(path, t.compare(high, low, NONNEGATIVE)):
            return False

        def crosses(function: Term, signs: t.Signs) -> bool:
            ends = [t.replace(function, {x: end}) for end in (low, high)]
            return any(
                self._holds(path, t.has_sign(ends[0] * -way, signs))
                and self._holds(path, t.has_sign(ends[1] * way, signs))
                for way in (1, -1)
            ) or (signs == NONNEGATIVE and self._holds(path, t.has_sign(t.mul(*ends), NONPOSITIVE)))

        def is_continuous(function: Term, signs: t.Signs) -> bool:
            premises = (*path, between(low, x, high, signs))
            fixed = {node for node in t.subterms(function) if x.data not in node.free}
            return cases.meets(region, function, "finite", premises, fixed)

        if is_continuous(body, NONNEGATIVE):
            return crosses(body, NONNEGATIVE)

        def numerator(form: NormalForm) -> Term:
            return form.term(form.ratio(body).top)

        try:
            spans = Spans(region.box, cases.budget)
            top = in_normal_form(numerator, spans, cases.budget, Manner(is_formal=True))
        except (TooLargeError, NoValueError):
            return False
        return (
            is_continuous(body, POSITIVE)
            and is_continuous(top, NONNEGATIVE)
            and crosses(top, POSITIVE)
        )


def _enclosed_sign(constant: Term) -> int | None:
    """Its sign, with the root or the minimum that the kernels would find."""
    run = Run()
    with ctx.workprec(256):
        try:
            sign = sign_of(Frame({}, run).value(constant))
        except (NoValueError, UnsureError, NotNumericError):
            return None
    return None if run.has_estimated else sign


def _is_whole(term: Term) -> Term:
    return t.compare(term, floor(term), NIL)
