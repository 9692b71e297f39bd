"""Which of the matrices over the same places holds the costs."""

import math
from collections import Counter, defaultdict

from lanebook.cells.names import name_key, name_text
from lanebook.layout.blocks import Block
from lanebook.layout.tables import Matrix
from lanebook.layout.words import mentions_total, number_in, title_topics
from lanebook.problems import InputError, Problems
from lanebook_solvers.model.wording import listed

_NAME_IT = 'Name the right one in Settings: a row with "Costs range" and its address.'

_ROUNDING_OF_AN_ANSWER = 1e-6


def edge_keys(block: Block) -> tuple[frozenset[str], frozenset[str]]:
    return frozenset(map(name_key, block.side.places.values())), frozenset(map(name_key, block.across.places.values()))


def as_matrix(block: Block) -> Matrix:
    return Matrix(block.sheet, block.names_down, block.names_across, name_text(block.sheet.at(block.top, block.left)))


def choose_costs(blocks: list[Block], demand: dict[str, float | None], problems: Problems) -> list[Block]:
    """One block for each pair of edges: several only where goods move in stages."""
    rivals: dict[tuple[frozenset[str], frozenset[str]], list[Block]] = defaultdict(list)
    for block in blocks:
        edges = edge_keys(block)
        alike = (
            known for known in rivals if any(edges[0] & one and edges[1] & other for one, other in (known, known[::-1]))
        )
        rivals[next(alike, edges)].append(block)
    return [_choose(group, demand, problems) for group in rivals.values()]


def _choose(blocks: list[Block], demand: dict[str, float | None], problems: Problems) -> Block:
    # A sheet's name is the title of a matrix only if its rivals are elsewhere.
    sheets = Counter(block.sheet.name for block in blocks)
    topics = [title_topics(block.title) for block in blocks]
    for number, block in enumerate(blocks):
        if not topics[number] and sheets[block.sheet.name] == 1:
            topics[number] = title_topics(block.sheet.name) - {"answer"}
    kinds = [_kind(block, topic, demand, alone=len(blocks) == 1) for block, topic in zip(blocks, topics, strict=True)]
    for block, kind in zip(blocks, kinds, strict=True):
        area = as_matrix(block).area
        if kind == "gain":
            message = (
                f'{area} is headed "{block.title}", and Lanebook finds the least cost. '
                "Give profits as negative costs, under a title that says Cost."
            )
            raise InputError(area.corner, message)
        if kind == "limit":
            message = (
                f'{area} is headed "{block.title}". Limits and fixed costs by arc are read only from a list: '
                'put them in an Arcs sheet, or set "Costs range" in Settings to solve without them.'
            )
            raise InputError(area.corner, message)
    candidates = [block for block, kind in zip(blocks, kinds, strict=True) if kind == "cost"]
    candidates = candidates or [block for block, kind in zip(blocks, kinds, strict=True) if kind == "plain"]
    if not candidates and "answer" in kinds:
        # The title of the whole sheet may speak of a plan. Numbers that add up to the demands are the better evidence.
        candidates = [block for block, kind in zip(blocks, kinds, strict=True) if kind == "titled answer"]
    areas = [as_matrix(block).area for block in candidates or blocks]
    if not candidates:
        raise InputError(
            areas[0].corner,
            f"{listed(list(map(str, areas)))} looks like an old answer, and no costs were found. Add the costs. "
            f"If these are the costs: {_NAME_IT}",
        )
    if len(candidates) > 1:
        raise InputError(areas[0].corner, f"{listed(list(map(str, areas)))} could each be the costs. {_NAME_IT}")
    if (
        topics[blocks.index(candidates[0])] & {"measure", "cost"} == {"measure"}
        or "distance" in candidates[0].title.casefold()
    ):
        message = (
            f"{areas[0]} seems to hold distances or times. They were used as the costs per unit, with no rate applied."
        )
        problems.warn(areas[0].corner, message)
    for block, kind in zip(blocks, kinds, strict=True):
        if block is not candidates[0]:
            area = as_matrix(block).area
            what = "looks like an old answer, so it" if "answer" in kind else "is not titled as costs, so it"
            (problems.note if "answer" in kind else problems.warn)(
                area.corner, f"{area} {what} was not read. The costs are {areas[0]}."
            )
    return candidates[0]


def _kind(block: Block, topics: set[str], demand: dict[str, float | None], *, alone: bool) -> str:
    titled_cost = "cost" in topics and "answer" not in topics
    if (
        not titled_cost
        and _meets(block, demand)
        and not (alone and "answer" not in topics and len(block.side.places) * len(block.across.places) < 4)
    ):
        return "answer"
    if "gain" in topics and "cost" not in topics:
        return "gain"
    if (
        not alone
        and "limit" in topics
        and ("cost" not in topics or "fixed" in block.title.casefold())
        and "answer" not in topics
    ):
        return "limit"
    if "cost" in topics:
        return "cost" if alone or not mentions_total(block.title) else "answer"
    if alone:
        return "plain"
    if _is_empty(block):
        return "answer"
    return "titled answer" if "answer" in topics else "plain"


def _numbers(block: Block) -> list[list[float]]:
    return [
        [number_in(block.sheet.at(row, column)) or 0.0 for column in block.across.places] for row in block.side.places
    ]


def _is_empty(block: Block) -> bool:
    return not any(map(any, _numbers(block)))


def _meets(block: Block, demand: dict[str, float | None]) -> bool:
    """Whether the numbers add up to the demands, as an answer does."""
    rows = _numbers(block)
    for edge, sums in ((block.side, map(sum, rows)), (block.across, map(sum, zip(*rows, strict=True)))):
        wanted = [demand.get(name_key(name)) for name in edge.places.values()]
        if any(wanted) and all(
            need is not None and math.isclose(need, got, abs_tol=_ROUNDING_OF_AN_ANSWER)
            for need, got in zip(wanted, sums, strict=True)
        ):
            return True
    return False
