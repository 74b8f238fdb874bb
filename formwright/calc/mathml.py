"""LaTeX as MathML, which browsers draw with no script, font file or network."""

from __future__ import annotations

import html
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

_BREAK_BEFORE = {"=", "+", "\N{MINUS SIGN}"}
_BEFORE_A_TERM = set("(=,<>\N{LESS-THAN OR EQUAL TO}\N{GREATER-THAN OR EQUAL TO}")
_PRIMES = set("\N{PRIME}\N{DOUBLE PRIME}\N{TRIPLE PRIME}")
_ATTRIBUTES = {"stretchy", "fence", "form", "width", "columnalign", "mathvariant", "accent"}


def mathml(latex: str) -> str:
    """A row of formulas, cut at its outermost signs: a browser will not wrap a single one."""
    try:
        (row,) = convert_to_element(latex)
    except Exception:  # the converter's errors share no base, and a derivation may use any LaTeX
        return f"<code>{html.escape(latex)}</code>"
    _adjust(row)
    pieces: list[list[str]] = [[]]
    for node in row:
        text = html.unescape(node.text or "")
        is_sign = node.tag == "mo" and text in _BREAK_BEFORE and "form" not in node.attrib
        is_phrase = node.tag == "mtext" and text[:1].isspace()
        if len(pieces[-1]) > 1 and (is_sign or is_phrase):
            pieces.append(["<mi></mi>"])  # so that the sign is spaced as one between two terms
        pieces[-1].append(_markup(node))
    return "<wbr>".join(f'<math displaystyle="true">{"".join(each)}</math>' for each in pieces)


def _adjust(row: Element) -> None:
    """Mend two things that browsers set badly: a leading minus, and a prime raised twice."""
    for node in row.iter():
        texts = [html.unescape(child.text or "") for child in node]
        if node.tag == "msup" and texts and texts[-1] in _PRIMES:
            node.tag = "mrow"
        for child, before, text in zip(node, ["(", *texts], texts, strict=False):
            if text == "\N{MINUS SIGN}" and before in _BEFORE_A_TERM:
                child.set("form", "prefix")


def _markup(node: Element) -> str:
    """Written out here, so that no text from a derivation can pass for HTML."""
    text = html.unescape(node.text or "")
    tag, attributes = node.tag, {k: v for k, v in node.attrib.items() if k in _ATTRIBUTES}
    written = "".join(f' {name}="{html.escape(value)}"' for name, value in attributes.items())
    return f"<{tag}{written}>{html.escape(text)}{''.join(map(_markup, node))}</{tag}>"
