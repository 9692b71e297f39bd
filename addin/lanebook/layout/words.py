"""What a cell is, and what a heading or title says."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

from lanebook.cells.grids import Unreadable
from lanebook.cells.names import unreadable
from lanebook.cells.number_text import NO_ARC, UNLIMITED, typed_number
from lanebook.schema.languages import in_english, words_for

RELATIONS = {
    "<=": "Capacity",
    "≤": "Capacity",
    "=<": "Capacity",
    "<": "Capacity",
    ">=": "Demand",
    "≥": "Demand",
    ">": "Demand",
    "=": None,
    "==": None,
}

DECIDED = Unreadable(
    "Solver decides this cell, or it is computed from one that Solver decides, so it is an old answer and not data. "
    "Type a value, or name another range in Settings."
)
"""What stands in such a cell while tables are looked for."""

_STEMS_OF_TOTAL = ("total", "sum", "kokku", "σ", "∑", *words_for("total"))
_TOTAL = "|".join([r"(?:grand |sub-? ?)?totals?|sums", *_STEMS_OF_TOTAL])
_ANY_TOTAL = re.compile(rf"(?<!\w)(?:{_TOTAL})(?!\w)", re.IGNORECASE)
_SUMMED = (
    r"demands?|supply|capacity|costs?|quantity|all|in|out|flow|units|transport(?:ation)?|shipping|available|required"
)
_PLAIN_TOTAL = re.compile(rf"(?:{_TOTAL})(?: (?:{_SUMMED}))*\W*(?:\(.*\))?", re.IGNORECASE)
_OUTCOME = re.compile(
    r"\b(?:shipped|shipments?|sent|received|supplied|delivered|produced|used|unused|met|unmet|slack|surplus|excess|left|remaining"
    r"|assigned|spare|actual|outflow|inflow|lhs|check|difference|utili[sz]ation|average|objective|open|effective|logical|linking)\b"
)
_MARGINS = {
    "Fixed cost": re.compile(r"\b(?:fixed|opening|set-?up) (?:costs?|charges?)\b|\bcosts? fixed\b"),
    "Shortage cost": re.compile(r"\b(?:shortage|penalty)\b"),
    "Unit cost": re.compile(r"\b(?:costs?|prices?)\b"),
    "Minimum": re.compile(r"^min(?:imum)?\b(?!.*\b(?:demand|requir))"),
    "Demand": re.compile(r"\b(?:demands?|demanded|requirements?|required|needs?|needed|orders?|ordered)\b"),
    "Capacity": re.compile(
        r"\b(?:suppl(?:y|ies)|capacit(?:y|ies)|availab(?:le|ility|ilities)|output|production|stock|inventory)\b"
    ),
}
_NUMBERED = re.compile(r"(?:\d|\b[a-z]|\b[ivx]+)$")
_TITLES = {
    "gain": re.compile(r"\b(?:profits?|revenues?|margins?|contributions?|maximi[sz]e|scores?|ratings?|preferences?)\b"),
    "ceiling": re.compile(r"\b(?:capacit(?:y|ies)|max(?:imums?)?|upper|at most)\b"),
    "floor": re.compile(r"\b(?:min(?:imums?)?|lower|at least)\b"),
    "limit": re.compile(
        r"\b(?:limits?|bounds?|quotas?|contract(?:s|ed)?|commit\w+|agreed|reserved|promised|guaranteed)\b"
    ),
    "solved": re.compile(r"\b(?:decisions?|solutions?|solver|answers?|plan|optimal|results?|variables?)\b"),
    "fixed": re.compile(r"\b(?:fixed|set-?up)\b"),
    "allowed": re.compile(r"\b(?:allowed|permitted|active|enabled|eligible)\b"),
    "negated": re.compile(r"\b(?:not?|non|never)\b"),
    "old": re.compile(
        r"\b(?:old|previous|last year|backup|archived?|history|unused|draft|copy|off|proposed|prospects?)\b"
    ),
    "cost": re.compile(r"\b(?:costs?|prices?|rates?|freight|tariffs?)\b|[$€£]"),
    "measure": re.compile(r"\b(?:distances?|km|miles?|mileage|times?|hours|days|minutes|co2e?|emissions?)\b"),
    "answer": re.compile(
        r"\b(?:ship(?:ped|ments?)?|flows?|quantit(?:y|ies)|decisions?|solutions?|solver|answers?|amounts?|allocations?|plan|optimal|results?|variables?|assignments?|loads?|reduced|opportunity|shadow)\b"
    ),
}
_MODES = re.compile(r"\b(?:road|truck|lorry|rail|train|sea|vessel|barge|river|air|pipeline|ftl|ltl|parcel)\b")
_ABOUT_THE_EDGES = re.compile(
    r"from|to|origins?|sources?|destinations?|dest|plants?|factory|factories|suppliers?|warehouses?|depots?|hubs?|dcs?"
    r"|customers?|users?|stores?|markets?|city|cities|nodes?|names?|table|matrix|data|supply|demand|\w|\d+"
)
_TYPES = {
    "Sources": re.compile(r"\b(?:supply|suppliers?|sources?|plants?|factory|origin|producer|mine|mill)\b"),
    "Users": re.compile(r"\b(?:demand|users?|customers?|consumers?|stores?|markets?|destination|sink|retailer)\b"),
}
_MEASURE_OF_A_PRODUCT = re.compile(
    r"\(.*?\)|\[.*?\]|\b(?:supply|capacity|demand|costs?|rate|freight|unit|of|for)\b", re.IGNORECASE
)

TOTAL = "Total"
"""The meaning of a margin that only adds up or reports."""
UNKNOWN = "Unknown"
"""The meaning of a margin whose heading says nothing that Lanebook knows."""
AMOUNTS = ("Capacity", "Demand")


def is_value(cell: Any) -> bool:
    """A number in any form, or what may stand in for one."""
    if isinstance(cell, str):
        word = cell.strip().casefold()
        return word in NO_ARC or word in UNLIMITED or bool(unreadable(cell) or (word and typed_number(cell)))
    return isinstance(cell, int | float | Unreadable) and not isinstance(cell, bool)


def is_relation(cell: Any) -> bool:
    return isinstance(cell, str) and cell.strip().lstrip("'") in RELATIONS


def is_text(cell: Any) -> bool:
    return cell != "" and not is_value(cell) and not is_relation(cell)


def number_in(cell: Any) -> float | None:
    """A cell's number, for comparing with a sum. The reader proper is stricter."""
    if isinstance(cell, str):
        return next(iter(typed.readings.values())) if (typed := typed_number(cell)) else None
    return float(cell) if isinstance(cell, int | float) else None


def mentions_total(cell: Any) -> bool:
    return isinstance(cell, str) and bool(_ANY_TOTAL.search(cell))


def any_mentions_total(cells: Iterable[Any]) -> bool:
    """For a long column. Plain searches rule most out, in a tenth of the time that the pattern takes."""
    text = "\n".join(cell for cell in cells if isinstance(cell, str))
    folded = text.casefold()
    return any(word in folded for word in _STEMS_OF_TOTAL) and mentions_total(text)


def is_plain_total(cell: Any) -> bool:
    return isinstance(cell, str) and bool(_PLAIN_TOTAL.fullmatch(in_english(cell).strip()))


def may_be_a_name(total: str) -> bool:
    """Soma and Somme mean a sum, and are places too. Only their numbers can tell."""
    return total.strip().casefold() in ("soma", "somme", "suma")


def margin_meaning(heading: Any) -> str | None:
    """The schema column that a row or column beside a matrix stands for, TOTAL, or None for the name of a place."""
    return _margin_meaning(heading) if isinstance(heading, str) else None


@lru_cache(maxsize=2**16)
def _margin_meaning(heading: str) -> str | None:
    text = re.sub(r"\(.*?\)|\[.*?\]|[_:>]|-+(?!\w)", " ", in_english(heading)).strip()
    if _NUMBERED.search(text) and not re.search(r"[/,] ?\w$", text):
        return None
    if _OUTCOME.search(text):
        return TOTAL
    meaning = next((column for column, pattern in _MARGINS.items() if pattern.search(text)), None)
    if is_plain_total(text) and meaning in (None, "Unit cost"):
        return TOTAL
    return meaning


def hinted_column(heading: Any) -> str | None:
    """What a header that the schema does not know seems to be about: Capacity, Demand, Cost or Period."""
    if not isinstance(heading, str):
        return None
    text = re.sub(r"\b(?:19|20)\d\d\b|_", " ", in_english(heading)).strip()
    topics = title_topics(text)
    meaning = margin_meaning(text)
    if re.search(r"\b(?:date|period|week|month)$", text) and not re.search(r"(?:/|per )\w+$", text):
        return "Period"
    if meaning == "Demand" or re.search(r"\b(?:forecast|volume|amount)\b", text):
        return None if re.match(r"order\W*(?:no|number|id)?\W*$", text) else "Demand"
    if "cost" in topics and meaning in (None, "Unit cost") and "measure" not in topics:
        return "Cost"
    return meaning if meaning == "Capacity" else None


def title_topics(title: str) -> set[str]:
    text = in_english(title).replace("_", " ")
    return {topic for topic, pattern in _TITLES.items() if pattern.search(text)}


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", in_english(text))


def says_nothing(title: str) -> bool:
    """Whether the title of a matrix is empty, or only says what its edges list."""
    return all(map(_ABOUT_THE_EDGES.fullmatch, words_of(title)))


def mode_in(titles: Iterable[str]) -> str | None:
    """The mode of transport in the first title that names just one."""
    for title in titles:
        modes: set[str] = set(_MODES.findall(" ".join(words_of(title))))
        if len(modes) == 1:
            return modes.pop()
    return None


def reports_outcome(heading: str) -> bool:
    return bool(_OUTCOME.search(in_english(heading)))


def is_decided(cells: Sequence[Any]) -> bool:
    """Whether most of the filled cells are Solver's."""
    return 2 * sum(cell is DECIDED for cell in cells) > len(cells) - cells.count("")


def role_of_type(cell: Any) -> str | None:
    """Sources or Users, for a word such as Factory or Customer."""
    return next((role for role, words in _TYPES.items() if words.search(in_english(str(cell)))), None)


def label_in(heading: str) -> str:
    """The `Salt` of `Salt demand (t)`."""
    return " ".join(_MEASURE_OF_A_PRODUCT.sub(" ", heading.replace("_", " ")).split()).strip(" :-,")
