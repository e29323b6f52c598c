"""Formulas as lines of HTML, with Greek letters, subscripts and no more brackets than they need."""

import html

from contagraph.engine.base.errors import GREEK_LETTERS
from contagraph.engine.disease.formulas.formula import Term

GREEK = dict(zip(GREEK_LETTERS, "αβγδεζηθικλμνξπρστφχψω", strict=True))
_SIGNS = {"+": " + ", "-": " − ", "*": " ", "/": " / ", "%": " mod ", "<": " &lt; ", ">": " &gt; "}
_SIGNS |= {"<=": " ≤ ", ">=": " ≥ "}
_BINDING = {"+": 1, "-": 1, "negative": 1, "*": 2, "/": 2, "%": 1, "^": 3}


def symbol(name: str) -> str:
    """beta_1 as β₁."""
    stem, _, index = name.partition("_") if "_" in name.strip("_") else (name, "", "")
    if not index and stem.rstrip("0123456789") != stem:
        letters = stem.rstrip("0123456789")
        index = stem.removeprefix(letters)
        stem = letters
    return f"<i>{html.escape(GREEK.get(stem, stem))}</i>" + (f"<sub>{html.escape(index)}</sub>" if index else "")


def typeset(term: Term, binding: int = 0) -> str:
    """`binding` is how tightly the surroundings hold the term: 2 within a product."""
    own = _BINDING.get(term.op, 4)
    text = _bare(term, own)
    return f"({text})" if own < binding else text


def _bare(term: Term, own: int) -> str:
    match term.op, term.args:
        case "number", _:
            return f"{term.value:.10g}"
        case "name", _:
            return symbol(term.name)
        case "negative", (value,):
            return "−" + typeset(value, 2)
        case "^", (base, power):
            return f"{typeset(base, 4)}<sup>{typeset(power)}</sup>"
        case "if", (test, then, otherwise):
            return f"({typeset(then)} if {typeset(test)}, else {typeset(otherwise)})"
        case (("<" | ">" | "<=" | ">="), (left, right)):
            return f"[{typeset(left)}{_SIGNS[term.op]}{typeset(right)}]"
        case op, (left, right) if op in _SIGNS:
            dotted = op == "*" and (left.op == "/" or typeset(right, own)[0].isdigit())
            right_binding = own if op in ("+", "*") else own + 1  # a − (b − c) needs its brackets
            return typeset(left, own) + (" · " if dotted else _SIGNS[op]) + typeset(right, right_binding)
    return f"{term.op}({', '.join(map(typeset, term.args))})"
