"""Excel's operators, and its functions of values. Those that give or need a reference are in `locating.py`."""

import math
from collections.abc import Callable, Iterable, Iterator
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal
from functools import partial, reduce
from typing import Any, NamedTuple

from lanebook.formulas.matching import COMPARISONS, exact_position, meeting, sorted_position
from lanebook.formulas.values import (
    Amount,
    Array,
    ExcelError,
    FormulaError,
    Linear,
    Scalar,
    as_amount,
    as_number,
    as_text,
    as_truth,
    divided,
    known,
    power,
    sort_key,
    times,
    total,
)

_Given = Scalar | Array


class Function(NamedTuple):
    """`takes` has a letter for each argument, and `then` for those that may follow any number of times.

    v: one value, and the function is applied to each if there are several.
    r: a range or an array, as an `Array`.
    a: the same, and the argument is calculated with arrays even in an ordinary formula.
    l: the same as r, except that a value that is typed into the formula comes bare.
    """

    apply: Callable[..., _Given]
    takes: str
    then: str = ""


def _compare(relation: str, first: Scalar, second: Scalar) -> bool:
    """A blank is the 0, the empty text or the FALSE of the other side."""
    left = known(first)
    right = known(second)
    if left is None:
        left = 0.0 if right is None else type(right)()
    if right is None:
        right = type(left)()
    return COMPARISONS[relation](sort_key(left), sort_key(right))


OPERATORS: dict[str, Callable[..., Scalar]] = {
    "+": lambda *terms: total(map(as_amount, terms)),
    "-": lambda first, second: total([as_amount(first), times(-1.0, as_amount(second))]),
    "*": lambda first, second: times(as_amount(first), as_amount(second)),
    "/": lambda first, second: divided(as_amount(first), as_amount(second)),
    "^": lambda base, exponent: power(as_amount(base), as_amount(exponent)),
    "&": lambda *parts: "".join(map(as_text, parts)),
    **{relation: partial(_compare, relation) for relation in COMPARISONS},
}


def amounts_in(cells: Iterable[Scalar]) -> Iterator[Amount]:
    """In a range, text and truth values are passed over."""
    for cell in cells:
        if isinstance(cell, float | Linear):
            yield cell
        elif isinstance(cell, FormulaError):
            raise cell


def _amounts(arguments: Iterable[_Given]) -> list[Amount]:
    amounts: list[Amount] = []
    for each in arguments:
        amounts += amounts_in(each.cells) if isinstance(each, Array) else [as_amount(each)]
    return amounts


def _numbers(arguments: Iterable[_Given]) -> list[float]:
    return list(map(as_number, _amounts(arguments)))


def _weights(array: Array) -> list[Amount]:
    """To SUMPRODUCT, what is no number is 0."""
    for cell in array.cells:
        if isinstance(cell, FormulaError):
            raise cell
    return [cell if isinstance(cell, float | Linear) else 0.0 for cell in array.cells]


def _sumproduct(first: Array, *others: Array) -> Amount:
    products = _weights(first)
    for other in others:
        if other.shape != first.shape:
            raise ExcelError("#VALUE!")
        products = list(map(times, products, _weights(other)))
    return total(products)


def _meeting_all(*tests: Any) -> list[int]:
    """`tests` are a range, its criterion, the next range and so on."""
    if len({cells.shape for cells in tests[::2]}) != 1:
        raise ExcelError("#VALUE!")
    fewest, *others = sorted((meeting(*pair) for pair in zip(tests[::2], tests[1::2], strict=True)), key=len)
    return sorted(set(fewest).intersection(*others))


def _sumifs(summed: Array, *tests: Any) -> Amount:
    if not tests or summed.shape != tests[0].shape:
        raise ExcelError("#VALUE!")
    return total(amounts_in(summed.cells[position] for position in _meeting_all(*tests)))


def _average(*arguments: _Given) -> Amount:
    amounts = _amounts(arguments)
    return divided(total(amounts), float(len(amounts)))


def _npv(rate: Scalar, *payments: _Given) -> Amount:
    growth = 1 + as_number(rate)
    return total(divided(payment, growth**year) for year, payment in enumerate(_amounts(payments), 1))


def _mmult(first: Array, second: Array) -> Array:
    if first.width != second.height or any(len(_amounts([each])) < len(each.cells) for each in (first, second)):
        raise ExcelError("#VALUE!")
    rows = [list(amounts_in(first.row(row))) for row in range(first.height)]
    columns = [list(amounts_in(second.column(column))) for column in range(second.width)]
    return Array(first.height, second.width, [total(map(times, row, column)) for row in rows for column in columns])


def _transposed(array: Array) -> Array:
    if "transposed" not in array.indexes:
        cells = [cell for column in range(array.width) for cell in array.column(column)]
        array.indexes["transposed"] = Array(array.width, array.height, cells)
    turned: Array = array.indexes["transposed"]
    return turned


def _match(wanted: Scalar, cells: Array, kind: Scalar = 1.0) -> float:
    if min(cells.shape) > 1:
        raise ExcelError("#N/A")
    order = as_number(kind)
    return 1.0 + (sorted_position(cells, wanted, rising=order > 0) if order else exact_position(cells, wanted))


def _vlookup(wanted: Scalar, table: Array, column: Scalar, is_sorted: Scalar = True) -> Scalar:
    number = int(as_number(column))
    if not 1 <= number <= table.width:
        raise ExcelError("#REF!")
    if "keys" not in table.indexes:
        table.indexes["keys"] = Array(table.height, 1, table.column(0))
    find = sorted_position if as_truth(is_sorted) else exact_position
    return table.at(find(table.indexes["keys"], wanted), number - 1)


def _lookup(wanted: Scalar, keys: Array, answers: Array | None = None) -> Scalar:
    if answers is not None:
        return answers.cells[int(_match(wanted, keys)) - 1]
    table = _transposed(keys) if keys.width > keys.height else keys
    return _vlookup(wanted, table, float(table.width))


def _xlookup(wanted: Scalar, keys: Array, answers: Array, otherwise: Scalar = None, *modes: Scalar) -> _Given:
    if any(mode not in (None, usual) for mode, usual in zip(modes, (0, 1), strict=False)):
        raise FormulaError("Lanebook follows XLOOKUP only to the first exact match. Use INDEX and MATCH.")
    table = answers if keys.width == 1 else _transposed(answers)
    if min(keys.shape) > 1 or len(keys.cells) != table.height:
        raise ExcelError("#VALUE!")
    try:
        found = Array(1, table.width, table.row(exact_position(keys, wanted, wildcards=False)))
    except ExcelError:
        if otherwise is None or isinstance(wanted, ExcelError):
            raise
        return otherwise
    return found if keys.width == 1 else _transposed(found)


def _choose(number: Scalar, *options: Scalar) -> Scalar:
    if not 1 <= as_number(number) < len(options) + 1:
        raise ExcelError("#VALUE!")
    return options[int(as_number(number)) - 1]


def _truths(arguments: Iterable[_Given]) -> list[bool]:
    cells = [cell for each in arguments for cell in (each.cells if isinstance(each, Array) else [each])]
    return [as_truth(cell) for cell in cells if not isinstance(cell, str | None)]


def _settled(value: Scalar) -> Scalar:
    """For a test of its kind. What cannot be followed might be of any."""
    if isinstance(value, FormulaError) and not isinstance(value, ExcelError):
        raise value
    return value


def _is_missing(value: Scalar) -> bool:
    return isinstance(_settled(value), ExcelError) and getattr(value, "code", "") == "#N/A"


def _count(arrays: Iterable[Array], kinds: Any) -> float:
    return float(sum(isinstance(_settled(cell), kinds) for array in arrays for cell in array.cells))


def _rounded(way: str, value: Scalar, digits: Scalar = 0.0) -> float:
    places = int(as_number(digits))
    return float(Decimal(f"{as_number(value):.15g}").scaleb(places).to_integral_value(way).scaleb(-places))


def _of_numbers(function: Callable[..., float], takes: str = "v") -> Function:
    return Function(lambda *values: float(function(*map(as_number, values))), takes)


FUNCTIONS = {
    "SUM": Function(lambda *given: total(_amounts(given)), "", "l"),
    "SUMPRODUCT": Function(_sumproduct, "", "a"),
    "SUMIF": Function(lambda cells, criterion, summed=None: _sumifs(summed or cells, cells, criterion), "rvr"),
    "SUMIFS": Function(_sumifs, "r", "rv"),
    "AVERAGE": Function(_average, "", "l"),
    "PRODUCT": Function(lambda *given: reduce(times, _amounts(given) or [0.0]), "", "l"),
    "NPV": Function(_npv, "v", "l"),
    "MMULT": Function(_mmult, "aa"),
    "TRANSPOSE": Function(_transposed, "r"),
    "COUNT": Function(lambda *arrays: _count(arrays, float | Linear), "", "r"),
    "COUNTA": Function(lambda *arrays: _count(arrays, float | Linear | str | bool | ExcelError), "", "r"),
    "COUNTIF": Function(lambda *tests: float(len(_meeting_all(*tests))), "rv"),
    "COUNTIFS": Function(lambda *tests: float(len(_meeting_all(*tests))), "", "rv"),
    "MIN": Function(lambda *given: min(_numbers(given), default=0.0), "", "l"),
    "MAX": Function(lambda *given: max(_numbers(given), default=0.0), "", "l"),
    "MATCH": Function(_match, "vav"),
    "VLOOKUP": Function(_vlookup, "vavv"),
    "HLOOKUP": Function(lambda wanted, table, *rest: _vlookup(wanted, _transposed(table), *rest), "vavv"),
    "LOOKUP": Function(_lookup, "vaa"),
    "XLOOKUP": Function(_xlookup, "vaavvv"),
    "IF": Function(lambda test, then, otherwise=False: then if as_truth(test) else otherwise, "vvv"),
    "IFERROR": Function(lambda value, otherwise: otherwise if isinstance(value, ExcelError) else value, "vv"),
    "IFNA": Function(lambda value, otherwise: otherwise if _is_missing(value) else value, "vv"),
    "CHOOSE": Function(_choose, "", "v"),
    "AND": Function(lambda *given: all(_truths(given)), "", "l"),
    "OR": Function(lambda *given: any(_truths(given)), "", "l"),
    "NOT": Function(lambda value: not as_truth(value), "v"),
    "TRUE": Function(lambda: True, ""),
    "FALSE": Function(lambda: False, ""),
    "ISNUMBER": Function(lambda value: isinstance(_settled(value), float | Linear), "v"),
    "ISTEXT": Function(lambda value: isinstance(_settled(value), str), "v"),
    "ISBLANK": Function(lambda value: _settled(value) is None, "v"),
    "ISERROR": Function(lambda value: isinstance(_settled(value), ExcelError), "v"),
    "ISNA": Function(_is_missing, "v"),
    "CONCATENATE": Function(OPERATORS["&"], "", "v"),
    "LEFT": Function(lambda text, length=1.0: as_text(text)[: int(as_number(length))], "vv"),
    "RIGHT": Function(lambda text, length=1.0: as_text(text)[::-1][: int(as_number(length))][::-1], "vv"),
    "POWER": Function(OPERATORS["^"], "vv"),
    "ROUND": Function(partial(_rounded, ROUND_HALF_UP), "vv"),
    "ROUNDUP": Function(partial(_rounded, ROUND_UP), "vv"),
    "ROUNDDOWN": Function(partial(_rounded, ROUND_DOWN), "vv"),
    "INT": _of_numbers(math.floor),
    "ABS": _of_numbers(abs),
    "SQRT": _of_numbers(math.sqrt),
    "EXP": _of_numbers(math.exp),
    "LN": _of_numbers(math.log),
    "MOD": _of_numbers(lambda number, divisor: number % divisor, "vv"),
}
