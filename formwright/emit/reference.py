"""The formula book: a page for each module, an index, and the printed equations that differ."""

from __future__ import annotations

import inspect
import json
import re
from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath
from typing import Any

import sympy as sp

from ..declare.floats import in_words
from ..declare.modules import Module
from ..declare.papers import Paper
from ..expressions.kernels import Kernel
from ..expressions.needs import needs_sentence
from ..expressions.nodes import Block, Named, walk
from ..expressions.quantities import Choice, Input
from ..expressions.wording import describe_range, latex, text
from ..prove.cautions import of_claim, of_kernel
from ..prove.verdicts import Judgement
from ..stabilise.account import account_of
from . import claim_notes
from .banner import SHARED, banner
from .docstrings import dimension_words, length_words, shape_words
from .interface import Interface
from .metadata import FORMAT, as_json
from .outline import Heading, outline
from .package import Files, render

_LONG = 150


def escaped(words: str) -> str:
    """Words that stay words in Markdown, on one line."""
    plain = " ".join(words.split()).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    plain = re.sub(r"([\\`*\[\]|$~]|(?<!\w)_|_(?!\w)|^[#+-])", r"\\\1", plain)
    return re.sub(r"^(\d+)([.)] )", r"\1\\\2", plain)


def paragraphs(words: str) -> str:
    return "\n\n".join(map(escaped, words.split("\n\n")))


def _for_github(tex: str) -> str:
    # GitHub refuses \operatorname, and takes a bare < in math for the start of a tag.
    tex = tex.replace(r"\operatorname", r"\mathrm").replace("<", r"\lt ").replace(">", r"\gt ")
    return " ".join(tex.replace("`", "'").split())


def display(*lines: str) -> str:
    body = (
        "\\begin{aligned}\n& " + " \\\\[4pt]\n& ".join(map(_for_github, lines)) + "\n\\end{aligned}"
    )
    return f"```math\n{body if len(lines) > 1 else _for_github(lines[0])}\n```"


def inline(tex: str) -> str:
    return "$`" + _for_github(tex).replace("|", r"\vert ") + "`$"


def _formula_blocks(kernel: Kernel) -> Iterator[str]:
    """The outline as Markdown. A heading spells out the regimes that it lies within."""
    path: list[str] = []
    lines: list[str] = []
    for item in outline(kernel):
        if lines and (isinstance(item, Heading) or item.depth != len(path)):
            yield display(*lines)
            lines = []
        if isinstance(item, Heading):
            path[item.depth :] = [escaped(item.label.replace("_", " ")) or "case"]
            condition = (
                "otherwise"
                if item.condition is sp.true
                else f"where {inline(latex(item.condition))}"
            )
            yield f"**{' / '.join(path)}**, {condition}:"
            continue
        if item.depth != len(path):
            del path[item.depth :]
            yield f"Then, in each case{' of ' + ' / '.join(path) if path else ''}:"
        lines.append(latex((item.name, item.value)))
    if lines:
        yield display(*lines)


def _briefly(part: sp.Basic | None) -> str:
    if part is None:
        return "(within a solver or a sum)"
    nodes = sp.preorder_traversal(part)
    for count, node in enumerate(nodes):
        if count == _LONG:
            return "(too long to show)"
        if isinstance(node, Named):  # it prints as its symbol
            nodes.skip()
    return inline(latex(part))


def _row(each: Input, role: str, note: str = "") -> list[str]:
    meaning = each.meaning if isinstance(each, Choice) else each.declared.meaning
    meaning = f"{meaning.rstrip('.')}. {note}" if note else meaning
    dimension = "" if isinstance(each, Choice) else dimension_words(each)
    return [
        f"`{each.name}`",
        role,
        inline(latex(each)),
        *map(escaped, (meaning, dimension, describe_range(each))),
    ]


def _rows(interface: Interface) -> list[list[str]]:
    kernel = interface.kernel
    defaults = {name: escaped(text(value)) for name, value in kernel.defaults.items()}
    inputs = [
        _row(e, f"in, default {defaults[e.name]}" if e.name in defaults else "in", length_words(e))
        for e in kernel.inputs
    ]
    return inputs + [_row(field.quantity, "out", shape_words(field)) for field in kernel.fields]


def _blocks(module: Module) -> list[tuple[str, str]]:
    """The building blocks that the kernels use, each with the opening words of its docstring."""
    outputs = [value for kernel in module.kernels.values() for value in kernel.outputs.values()]
    kinds = {type(node) for node in walk(*outputs) if isinstance(node, Block)}
    summaries = {k.__name__: (inspect.getdoc(k) or "").split("\n\n")[0] for k in kinds}
    return [
        (name, " ".join(words.replace("``", "`").split()))
        for name, words in sorted(summaries.items())
    ]


def _page(path: str, origin: str, template: str, **values: Any) -> Files:
    helpers = {
        "escaped": escaped,
        "paragraphs": paragraphs,
        "display": display,
        "inline": inline,
        "latex": latex,
    }
    return {path: banner(path, origin) + render(template, **helpers, **values)}


def module_page(package: str, module: Module, verdicts: Sequence[Judgement], origin: str) -> Files:
    return _page(
        f"reference/{module.name}.md",
        origin,
        "module.md.j2",
        package=package,
        module=module,
        needs=needs_sentence(module.kernels.values()),
        claims=list(zip(module.claims, verdicts, strict=True)),
        notes=claim_notes,
        claim_cautions=of_claim,
        kernel_cautions=of_kernel,
        interfaces=[Interface(kernel) for kernel in module.kernels.values()],
        blocks=_blocks(module),
        numbers=[
            (x.digits, in_words(x)) for x in dict.fromkeys(module.numbers) if x.kind != "typed"
        ],
        rows=_rows,
        account=account_of,
        briefly=_briefly,
        formula_blocks=_formula_blocks,
    )


def audit_files(
    package: str, paper: Paper, findings: Sequence[dict[str, Any]], origin: str
) -> Files:
    path = f"{package}/_audit/{paper.key}.json"
    head = {
        "banner": banner(path, origin),
        "format": FORMAT,
        "paper": paper.key,
        "citation": paper.citation,
    }
    return {path: as_json(head | {"entries": findings})}


def overview_pages(package: str, files: Files) -> Files:
    """The pages that draw on every module and paper, made from their generated records."""

    def records(folder: str) -> list[Any]:
        return [
            json.loads(files[path])
            for path in sorted(files)
            if PurePosixPath(path).match(f"{folder}/*.json")
        ]

    values = {"package": package, "modules": records("_metadata"), "papers": records("_audit")}
    pages = _page("reference/README.md", SHARED, "index.md.j2", **values)
    if values["papers"]:
        pages |= _page("reference/differing-equations.md", SHARED, "differences.md.j2", **values)
    return pages
