"""Rate formulas. Python's parser reads the text, only the nodes listed here are accepted, and nothing is executed."""

import ast
import math
import re
from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import NamedTuple

from contagraph.engine.base import limits
from contagraph.engine.base.errors import InputError, suggest

LONGEST = 2_000
CONSTANTS = {"pi": math.pi, "π": math.pi}
FUNCTIONS = dict.fromkeys(("force", "mix", "total", "exp", "log", "sqrt", "sin", "cos", "tanh", "abs", "floor"), 1) | {
    "min": 2,
    "max": 2,
}
COMPARISONS: dict[type, str] = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
_OPERATORS: dict[type, str] = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^", ast.Mod: "%"}
_SPELLINGS = {"^": "**", "×": "*", "·": "*", "−": "-", "≤": "<=", "≥": ">="}
_TOKEN = re.compile(r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<name>[^\W\d]\w*)|.", re.DOTALL)


class Term(NamedTuple):
    """A "number", a "name", or an operator or function with its arguments."""

    op: str
    args: tuple["Term", ...] = ()
    name: str = ""
    value: float = 0.0

    def walk(self) -> Iterator["Term"]:
        yield self
        for arg in self.args:
            yield from arg.walk()

    @property
    def names(self) -> set[str]:
        return {term.name for term in self.walk() if term.op == "name"}


def named(name: str) -> Term:
    return Term("name", name=name)


def constant(value: float) -> Term:
    return Term("number", value=value)


class FormulaError(InputError):
    """A mistake in the characters from `start` to `end` of a formula."""

    def __init__(self, cause: str, text: str, start: int, end: int) -> None:
        shown = text if len(text) <= 80 else text[:77] + "…"
        super().__init__(f"{cause} (In “{shown}”, at character {start + 1}.)" if text.strip() else cause)
        self.cause = cause
        self.start = start
        self.end = max(end, start + 1)


@lru_cache(maxsize=1024)
def parse(text: str, known: Collection[str] | None = None) -> Term:
    """The formula as a tree. With `known`, any other name is a mistake."""
    if not text.strip():
        raise FormulaError("Type a rate, such as gamma * I.", text, 0, 0)
    if len(text) > LONGEST:
        raise FormulaError(f"A formula has at most {LONGEST:,} characters.", text, LONGEST, len(text))
    return _FormulaParser(text, known).read()


class _FormulaParser:
    """Reads one formula.

    As it is made, it rewrites the text as Python that `ast` can parse, and notes where each character came from. `read`
    then turns that tree into Terms, and takes names and the places of mistakes from the original text. A comparison is
    1 or 0, so `and` becomes a product and `or` a maximum.
    """

    def __init__(self, text: str, known: Collection[str] | None) -> None:
        self.text, self.known = text, known
        self.source = ""  # plain ASCII with every name masked, so that "lambda" and "β" are names like any other
        self.places: list[int] = []  # of each of its characters in the text
        for token in _TOKEN.finditer(text, len(text) - len(text.lstrip())):
            piece = self._masked(token)
            self.source += piece
            self.places += [min(token.start() + k, token.end() - 1) for k in range(len(piece))]

    def _masked(self, token: re.Match[str]) -> str:
        word = token.group()
        if token.lastgroup == "name":
            if self.source[-1:].isdigit():
                raise FormulaError("Write * between a number and a name.", self.text, *token.span())
            return word if word in ("if", "else", "and", "or") else "x" * len(word)
        if token.lastgroup == "number" or word in "+-*/%()<>=,":
            return word
        if word.isspace() or word in _SPELLINGS:
            return _SPELLINGS.get(word, " ")
        raise FormulaError(f"“{word}” has no meaning in a formula.", self.text, *token.span())

    def read(self) -> Term:
        try:
            return self._term(ast.parse(self.source, mode="eval").body, 0)
        except SyntaxError as error:
            last = len(self.source.rstrip())
            at = self.places[min(error.offset or last, last) - 1]
            uneven = self.source.count("(") != self.source.count(")")
            cause = "A bracket has no partner." if uneven else "A sign or a value is missing or out of place."
            raise FormulaError(cause, self.text, at, at + 1) from None
        except (RecursionError, MemoryError):
            raise FormulaError("The formula is nested too deeply.", self.text, 0, len(self.text)) from None

    def _span(self, node: ast.expr) -> tuple[int, int]:
        return self.places[node.col_offset], self.places[(node.end_col_offset or 1) - 1] + 1

    def _words(self, node: ast.expr) -> str:
        return self.text[slice(*self._span(node))]

    def _mistake(self, cause: str, node: ast.expr) -> FormulaError:
        return FormulaError(cause, self.text, *self._span(node))

    def _term(self, node: ast.expr, depth: int) -> Term:
        if depth > limits.NESTING:
            raise self._mistake(f"The formula is nested more than {limits.NESTING} deep.", node)

        def of(op: str, *args: ast.expr) -> Term:
            return Term(op, tuple(self._term(arg, depth + 1) for arg in args))

        match node:
            case ast.Constant(value=int() | float()):
                if not math.isfinite(value := float(self._words(node))):
                    raise self._mistake("This number is too large.", node)
                return constant(value)
            case ast.Name():
                return self._name(node)
            case ast.BinOp() if type(node.op) in _OPERATORS:
                return of(_OPERATORS[type(node.op)], node.left, node.right)
            case ast.UnaryOp(op=ast.USub()):
                return of("negative", node.operand)
            case ast.UnaryOp(op=ast.UAdd()):
                return self._term(node.operand, depth + 1)
            case ast.Compare() if len(node.ops) <= 2 and all(type(op) in COMPARISONS for op in node.ops):
                sides = [node.left, *node.comparators]
                return _folded("*", [of(COMPARISONS[type(op)], *sides[k : k + 2]) for k, op in enumerate(node.ops)])
            case ast.BoolOp() if len(node.values) <= 10:
                return _folded("*" if isinstance(node.op, ast.And) else "max", list(of("", *node.values).args))
            case ast.IfExp():
                return of("if", node.test, node.body, node.orelse)
            case ast.Call(func=ast.Name(), keywords=[]):
                return of(self._function(node), *node.args)
        raise self._mistake(f"“{self._words(node)[:40]}” is not allowed in a formula.", node)

    def _name(self, node: ast.Name) -> Term:
        name = self._words(node)
        if self.known is not None and name not in self.known and name not in CONSTANTS:
            hint = suggest(name, self.known) or " Add it to the parameters, with a value."
            raise self._mistake(f"“{name}” is not a compartment or a parameter.{hint}", node)
        return named(name)

    def _function(self, call: ast.Call) -> str:
        name = self._words(call.func)
        if name not in FUNCTIONS:
            hint = suggest(name, FUNCTIONS) or " To multiply, write * before the bracket."
            raise self._mistake(f"There is no function “{name}”.{hint}", call.func)
        if len(call.args) != FUNCTIONS[name]:
            raise self._mistake(f"{name}( ) takes {'one value' if FUNCTIONS[name] == 1 else 'two values'}.", call)
        return name


def _folded(op: str, terms: list[Term]) -> Term:
    """An operator of two arguments, applied to any number from the left."""
    return terms[0] if len(terms) == 1 else Term(op, (_folded(op, terms[:-1]), terms[-1]))
