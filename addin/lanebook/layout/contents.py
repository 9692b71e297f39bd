"""What a matrix holds: by its numbers first, and then by its title."""

import math
from collections import Counter
from enum import Enum
from itertools import permutations

from lanebook.cells.names import name_key
from lanebook.layout.blocks import Block, Edge
from lanebook.layout.tables import Layout
from lanebook.layout.words import (
    TOTAL,
    mentions_total,
    number_in,
    reports_outcome,
    says_nothing,
    title_topics,
    words_of,
)

_ROUNDING_OF_AN_ANSWER = 1e-6
_FEWEST_CELLS_OF_AN_ANSWER = 4
"""Fewer numbers may well add up to the demands by chance."""
_MOST_WORDS_OF_A_TITLE = 6
"""In a longer text, a word such as agreed is about something else."""

_Numbers = dict[tuple[str, str], float]


class Holds(Enum):
    COST = "costs"
    UNTITLED = "a matrix with no title"
    UNKNOWN = "a matrix of something else"
    MEASURE = "distances, times or emissions"
    GAIN = "profits or scores"
    ANSWER = "an old answer"
    TITLED_ANSWER = "an old answer that does not meet the demands"
    CAPACITY = "the capacities of arcs"
    MINIMUM = "the minimums of arcs"
    FIXED_COST = "the fixed costs of arcs"
    LIMIT = "limits of some kind"
    ALLOWED = "the arcs that are allowed"
    SWITCHES = "a matrix of 0 and 1 that allows or closes arcs"


ARC_COLUMNS = {
    Holds.CAPACITY: "Capacity",
    Holds.MINIMUM: "Minimum",
    Holds.FIXED_COST: "Fixed cost",
    Holds.ALLOWED: "Active",
}


def contents_of(rivals: list[Block], layout: Layout, *, has_costs: bool = False) -> dict[Block, Holds]:
    """`rivals` are over the same places. `has_costs` if the costs of those are known already."""
    is_alone = len(rivals) == 1 and not has_costs
    demand = layout.demands
    holds = {block: _by_itself(block, titles_of(block, rivals), demand, is_alone=is_alone) for block in rivals}
    answers = [block for block in rivals if holds[block] in (Holds.ANSWER, Holds.TITLED_ANSWER)]
    for product, factor in permutations([block for block in rivals if block not in answers], 2):
        if any(_is_product(product, factor, answer) for answer in answers) and not same_numbers(product, factor):
            holds[product] = Holds.ANSWER
    return holds


def titles_of(block: Block, rivals: list[Block]) -> list[str]:
    """A sheet's name is the title of a matrix only if its rivals are elsewhere."""
    on_sheet = Counter(each.sheet.name for each in rivals)[block.sheet.name]
    return [block.title, block.sheet.name] if on_sheet == 1 else [block.title]


def _by_itself(block: Block, titles: list[str], demand: dict[str, float | None], *, is_alone: bool) -> Holds:
    if block.is_decided:
        return Holds.ANSWER
    topics = title_topics(block.title)
    if not topics and len(titles) > 1:
        topics = title_topics(titles[1]) - ({"answer"} if is_alone else set())
    if len(words_of(block.title)) > _MOST_WORDS_OF_A_TITLE:
        topics -= {"limit"}
    says_cost = "cost" in topics and "answer" not in topics
    if _adds_up_to_its_margins(block, says_answer="answer" in topics) and not says_cost:
        return Holds.ANSWER
    # A title may be the whole sheet's. Where there are rivals, the numbers outweigh it.
    may_be_a_plan = not says_cost or (not is_alone and _is_sparse(block))
    may_be_chance = is_alone and "answer" not in topics and block.size < _FEWEST_CELLS_OF_AN_ANSWER
    if may_be_a_plan and not may_be_chance and _meets(block, demand, in_all=not is_alone):
        return Holds.ANSWER
    if "gain" in topics and "cost" not in topics:
        return Holds.GAIN
    if not is_alone and "solved" not in topics and (limit := _limit(topics)):
        return limit
    if "cost" in topics:
        is_bill = not is_alone and (mentions_total(block.title) or "answer" in topics) and _is_sparse(block)
        return Holds.ANSWER if is_bill else Holds.COST
    if not is_alone and not any(_numbers(block).values()):
        return Holds.ANSWER
    if not is_alone and "answer" in topics:
        is_first_guess = len(set(_numbers(block).values())) == 1
        return Holds.ANSWER if is_first_guess else Holds.TITLED_ANSWER
    if "measure" in topics:
        return Holds.MEASURE
    if not is_alone and "old" not in topics and set(_numbers(block).values()) == {0, 1}:
        if "allowed" in topics and "negated" not in topics:
            return Holds.ALLOWED
        if not _picks_one_each(block, demand):
            return Holds.SWITCHES
    return Holds.UNTITLED if says_nothing(block.title) else Holds.UNKNOWN


def _limit(topics: set[str]) -> Holds | None:
    if "fixed" in topics:
        return Holds.FIXED_COST if "cost" in topics else Holds.LIMIT
    if "cost" in topics or not topics & {"ceiling", "floor", "limit"}:
        return None
    if topics >= {"ceiling", "floor"} or not topics & {"ceiling", "floor"}:
        return Holds.LIMIT
    return Holds.CAPACITY if "ceiling" in topics else Holds.MINIMUM


def _sums(block: Block) -> tuple[list[float], list[float]]:
    """Of each row, and of each column."""
    at = block.sheet.at
    rows = [[number_in(at(row, column)) or 0.0 for column in block.across.places] for row in block.side.places]
    return list(map(math.fsum, rows)), list(map(math.fsum, zip(*rows, strict=True)))


def _adds_up_to_its_margins(block: Block, *, says_answer: bool) -> bool:
    """Such as Sent or Received. Some planners total their costs too, so a plain Total needs a title to back it."""

    def totals(edge: Edge) -> list[int]:
        found = ((index, heading) for index, (meaning, heading) in edge.margins.items() if meaning == TOTAL)
        return [index for index, heading in found if says_answer or reports_outcome(heading)]

    at = block.sheet.at
    down = [[number_in(at(row, column)) for row in block.side.places] for column in totals(block.across)]
    across = [[number_in(at(row, column)) for column in block.across.places] for row in totals(block.side)]
    if not down and not across:
        return False
    return any(
        _are_equal(line, sums) for lines, sums in zip((down, across), _sums(block), strict=True) for line in lines
    )


def _meets(block: Block, demand: dict[str, float | None], *, in_all: bool) -> bool:
    """Whether it adds up to each demand; or `in_all`, as the first of two stages does, to their total."""
    both_sums = _sums(block)
    for edge, sums in zip((block.side, block.across), both_sums, strict=True):
        wanted = [demand.get(name_key(name)) for name in edge.places.values()]
        if any(wanted) and _are_equal(wanted, sums):
            return True
    total = math.fsum(filter(None, demand.values()))
    return in_all and total > 0 and _are_equal([total], [math.fsum(both_sums[0])]) and _is_sparse(block)


def _picks_one_each(block: Block, demand: dict[str, float | None]) -> bool:
    """Whether each user has a single 1, as in an old answer under single sourcing."""
    return _meets(block, dict.fromkeys(demand, 1.0), in_all=False)


def _are_equal(given: list[float | None], sums: list[float]) -> bool:
    pairs = zip(given, sums, strict=True)
    return all(one is not None and math.isclose(one, other, abs_tol=_ROUNDING_OF_AN_ANSWER) for one, other in pairs)


def _is_sparse(block: Block) -> bool:
    """A plan leaves some arcs unused."""
    return not all(_numbers(block).values())


def _numbers(block: Block, like: Block | None = None) -> _Numbers:
    """By the names down and across, turned if need be to lie `like` another block. What is no number counts as 0."""
    numbers = {
        (name_key(down), name_key(across)): number_in(block.sheet.at(row, column)) or 0.0
        for row, down in block.side.places.items()
        for column, across in block.across.places.items()
    }
    if like and block.edge_keys != like.edge_keys and block.edge_keys == like.edge_keys[::-1]:
        return {(across, down): number for (down, across), number in numbers.items()}
    return numbers


def same_numbers(block: Block, other: Block) -> bool:
    return block.size == other.size and _numbers(block) == _numbers(other, block)


def is_sum_of(whole: Block, parts: list[Block]) -> bool:
    terms = [_numbers(part, whole) for part in parts]
    return len(parts) > 1 and _matches(whole, {pair: sum(term.get(pair, 0) for term in terms) for pair in terms[0]})


def adds_to(whole: Block, part: Block, unit_costs: dict[str, float | None]) -> bool:
    """Whether `whole` is `part` with each source's own cost added."""
    numbers = _numbers(part, whole).items()
    added = {pair: cost + (unit_costs.get(pair[0]) or unit_costs.get(pair[1]) or 0) for pair, cost in numbers}
    return any(unit_costs.values()) and _matches(whole, added)


def _is_product(product: Block, factor: Block, answer: Block) -> bool:
    loads = _numbers(answer, product)
    return _matches(product, {pair: cost * loads.get(pair, 0) for pair, cost in _numbers(factor, product).items()})


def _matches(block: Block, expected: _Numbers) -> bool:
    numbers = _numbers(block)
    return numbers.keys() == expected.keys() and _are_equal([expected[pair] for pair in numbers], [*numbers.values()])
