"""A formula's outline as a tree. openpyxl's parser gives the tokens, and they are grouped here by precedence."""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from lanebook.cells import size_limits
from lanebook.formulas.references import SLOT
from lanebook.formulas.values import Array, ExcelError, FormulaError, Scalar

# Excel's order, in which a minus sign binds more tightly than ^.
_LEVELS = {"=": 1, "<>": 1, "<": 1, ">": 1, "<=": 1, ">=": 1, "&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5}
_LEVELS |= {",": 7, " ": 8, ":": 9}
_OF_A_SIGN = 6
_NEW_FUNCTION = re.compile(r"^(?:_XL\w+\.)+")


@dataclass(frozen=True)
class Constant:
    value: Scalar | Array


@dataclass(frozen=True)
class Placeholder:
    """Stands for the formula's reference of this number."""

    number: int


@dataclass(frozen=True)
class Call:
    name: str
    arguments: list["Node"]


@dataclass(frozen=True)
class Chain:
    """Operators of one level, from left to right. It is flat, since a sum may have a thousand terms."""

    first: "Node"
    rest: list[tuple[str, "Node"]]


Node = Constant | Placeholder | Call | Chain
_Token = tuple[str, str]
"""Its kind and its text."""
_END = ("end", "")


@lru_cache(maxsize=1024)
def parse(outline: str) -> Node:
    """Raises `FormulaError`."""
    tokens = deque([*_with_intersections(list(_tokens(outline))), _END])
    tree = _expression(tokens, 0, 0)
    if tokens[0] != _END:
        raise _not_understood()
    return tree


def _not_understood() -> FormulaError:
    return FormulaError("Lanebook cannot read the formula in this cell. Write it in a plainer way.")


def too_deep() -> FormulaError:
    return FormulaError(
        f"The formula has more than {size_limits.FORMULA_DEPTH} brackets, functions or names inside each other. "
        "Spread it over several cells."
    )


def _tokens(outline: str) -> Iterator[_Token]:
    from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError

    try:
        found = Tokenizer("=" + outline.replace("\r", " ")).items
    except (TokenizerError, IndexError):
        raise _not_understood() from None
    for token in found:
        if token.subtype == Token.RANGE or (token.type, token.subtype) == (Token.FUNC, Token.OPEN):
            # The parser leaves : and @ attached to what follows them.
            for piece in filter(None, re.split("([:@])", token.value)):
                yield {":": "infix", "@": "prefix", "(": "open"}.get(piece[-1], "operand"), piece
        elif token.subtype in (Token.OPEN, Token.CLOSE):
            yield token.subtype.lower(), token.value
        else:
            kinds = {Token.OP_PRE: "prefix", Token.OP_IN: "infix", Token.OP_POST: "percent", Token.SEP: "separator"}
            yield "space" if token.type == Token.WSPACE else kinds.get(token.type, "operand"), token.value


def _with_intersections(tokens: list[_Token]) -> Iterator[_Token]:
    """A space is an operator between two references, and nothing elsewhere."""
    kinds = ["start", *(kind for kind, _ in tokens), "end"]
    for before, token, after in zip(kinds, tokens, kinds[2:], strict=False):
        if token[0] != "space":
            yield token
        elif before in ("operand", "close") and after in ("operand", "open"):
            yield "infix", " "


def _expression(tokens: deque[_Token], above: int, depth: int) -> Node:
    """Takes all operators of a level above the given one."""
    tree = _operand(tokens, depth)
    while True:
        if tokens[0][0] == "percent" and above < _OF_A_SIGN:
            tokens.popleft()
            tree = Chain(tree, [("/", Constant(100.0))])
            continue
        level = _level_of(tokens[0])
        if level <= above:
            return tree
        rest = []
        while _level_of(tokens[0]) == level:
            operator = tokens.popleft()[1]
            rest.append((operator, _expression(tokens, level, depth)))
        tree = Chain(tree, rest)


def _level_of(token: _Token) -> int:
    return _LEVELS[token[1]] if token[0] == "infix" else 0


def _operand(tokens: deque[_Token], depth: int) -> Node:
    if depth > size_limits.FORMULA_DEPTH:
        raise too_deep()
    kind, text = tokens.popleft()
    if kind == "operand":
        return _leaf(text)
    if kind == "prefix":
        inner = _expression(tokens, _OF_A_SIGN, depth + 1)
        return {"+": inner, "-": Chain(Constant(0.0), [("-", inner)]), "@": Call("SINGLE", [inner])}[text]
    if kind != "open":
        raise _not_understood()
    rows = _arguments(tokens, depth + 1)
    if text == "{":
        return _array(rows)
    if len(rows) > 1 or (text == "(" and len(rows[0]) != 1):
        raise _not_understood()
    return rows[0][0] if text == "(" else Call(_NEW_FUNCTION.sub("", text[:-1].upper()), rows[0])


def _arguments(tokens: deque[_Token], depth: int) -> list[list[Node]]:
    """Up to the closing bracket. A semicolon starts a new row."""
    rows: list[list[Node]] = [[]]
    if tokens[0][0] == "close":
        tokens.popleft()
        return rows
    while True:
        is_left_out = tokens[0][0] in ("separator", "close")
        rows[-1].append(Constant(None) if is_left_out else _expression(tokens, 0, depth))
        kind, text = tokens.popleft()
        if kind == "close":
            return rows
        if kind != "separator":
            raise _not_understood()
        if text == ";":
            rows.append([])


def _array(rows: list[list[Node]]) -> Constant:
    cells: list[Scalar] = []
    for node in (node for row in rows for node in row):
        match node:
            case Constant(value) if not isinstance(value, Array):
                cells.append(value)
            case Chain(Constant(0.0), [("-", Constant(float(size)))]):
                cells.append(-size)
            case _:
                raise _not_understood()
    if not cells or len(set(map(len, rows))) > 1:
        raise _not_understood()
    return Constant(Array(len(rows), len(rows[0]), cells))


def _leaf(text: str) -> Node:
    if text.startswith('"'):
        return Constant(text[1:-1].replace('""', '"'))
    if text.startswith("#"):
        return Constant(ExcelError(text))
    if text in ("TRUE", "FALSE"):
        return Constant(text == "TRUE")
    try:
        return Placeholder(int(text[1:])) if text.startswith(SLOT) else Constant(float(text))
    except ValueError:
        raise _not_understood() from None
