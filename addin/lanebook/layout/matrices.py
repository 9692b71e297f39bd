"""Which blocks are matrices over the model's places, and which of those hold the costs."""

from collections import defaultdict

from lanebook.cells.names import name_text
from lanebook.layout.blocks import Block
from lanebook.layout.contents import Holds, adds_to, contents_of, is_sum_of, same_numbers, titles_of
from lanebook.layout.joining import one_table, product_in
from lanebook.layout.matrix_lists import as_list
from lanebook.layout.shortcomings import in_sight
from lanebook.layout.tables import Layout, Matrix
from lanebook.layout.words import mode_in, title_topics
from lanebook.problems import InputError, Problems
from lanebook.schema.fields import Vocabulary
from lanebook.schema.places import HUBS, SOURCES, USERS
from lanebook_solvers.model.wording import listed

_NAME_IT = 'Name the right one in Settings: a row with "Costs range" and its address.'
_PLACE_NUMBERS = Vocabulary(
    (column.name, column.spellings) for spec in (SOURCES, USERS, HUBS) for column in spec.columns if column.is_number
)
_BEST_FIRST = (Holds.COST, Holds.UNTITLED, Holds.UNKNOWN, Holds.MEASURE, Holds.TITLED_ANSWER)
"""What may be the costs. The title of a whole sheet may speak of a plan, so that alone does not rule a matrix out."""


def as_matrix(block: Block) -> Matrix:
    corner = name_text(block.sheet.at(block.top, block.left))
    return Matrix(block.sheet, block.names_down, block.names_across, corner, titles=[block.title, block.sheet.name])


def matrix_blocks(blocks: list[Block], layout: Layout) -> list[Block]:
    """The blocks with sources or users on one edge, and on the other places too, or names that other blocks link."""
    sources = layout.names("Sources", "Nodes")
    users = layout.names("Users", "Demands", "Nodes")
    matrices = [block for block in blocks if block.is_matrix and not _has_only_known_columns(block)]
    # Sources and Users may share a column such as Elevation. That makes no hub of it.
    links = [block.edge_keys for block in matrices if not _is_list_of_places(block, layout)]
    ways = [way for edges in links for way in (edges, edges[::-1])]
    sent_to = {key for one, other in ways if one & sources for key in other}
    sent_from = {key for one, other in ways if one & users for key in other}
    between = (sent_to & sent_from) - sources - users - layout.products.keys() | layout.names("Hubs")
    senders = sources | between
    receivers = users | between
    return [
        block
        for block in matrices
        for down, across in [block.edge_keys]
        if (down & senders and across & receivers) or (across & senders and down & receivers)
    ]


def misnamed_costs(blocks: list[Block], layout: Layout) -> list[Block]:
    """Titled as costs and of the right shape, but with other names on one edge. The reader will say which."""
    sources = layout.names("Sources")
    users = layout.names("Users", "Demands")
    return [
        block
        for block in blocks
        if "cost" in title_topics(block.title) and not block.is_decided and not _is_list_of_places(block, layout)
        for one, other in (block.edge_keys, block.edge_keys[::-1])
        if not other & (sources | users)
        if (one == sources and len(other) == len(users)) or (one == users and len(other) == len(sources))
    ]


def _has_only_known_columns(block: Block) -> bool:
    """Such as Latitude and Longitude. What is a column of places is never itself a place."""
    return all(_PLACE_NUMBERS.find(name) for name in block.across.places.values())


def _is_list_of_places(block: Block, layout: Layout) -> bool:
    first_name = block.names_down.address(0)
    return any(table.extent and table.key.address(0) == first_name for table in layout.tables.values())


def rival_groups(blocks: list[Block]) -> list[list[Block]]:
    """The matrices over the same places, together. There are several groups where goods move in stages."""
    groups: dict[tuple[frozenset[str], frozenset[str]], list[Block]] = defaultdict(list)
    for block in blocks:
        down, across = block.edge_keys
        alike = (
            known
            for known in groups
            if (down & known[0] and across & known[1]) or (block.edge_keys == known[::-1] and down != across)
        )
        groups[next(alike, block.edge_keys)].append(block)
    return list(groups.values())


def choose_costs(blocks: list[Block], layout: Layout, problems: Problems, *, is_certain: bool = False) -> list[Block]:
    """Adds the costs to the layout, and returns their blocks. `is_certain` if the planner has named just these."""
    chosen = blocks
    if not is_certain or any(block.is_decided for block in blocks):
        chosen = [block for group in rival_groups(blocks) for block in _choose(group, layout, problems)]
    if blocks and not chosen:
        raise _no_costs_among(blocks, layout)
    layout.seen += [block.area for block in chosen]
    layout.cost_blocks += chosen
    matrices = list(map(as_matrix, chosen))
    if all(len(group) == 1 for group in rival_groups(chosen)):
        layout.matrices += matrices
    else:
        lists = [as_list(matrix, "Cost", layout) for matrix in matrices]
        layout.tables["Arcs"] = one_table([*filter(None, [layout.tables.get("Arcs")]), *lists], layout.products)
    return chosen


def _choose(blocks: list[Block], layout: Layout, problems: Problems) -> list[Block]:
    """One of the rivals, one for each product or mode of transport, or none if all hold something else."""
    holds = contents_of(blocks, layout)
    if gains := next((block for block in blocks if holds[block] is Holds.GAIN), None):
        message = (
            f'{as_matrix(gains).area} is headed "{gains.title}", and Lanebook finds the least cost. '
            "Give what is to be greatest as negative costs, under a title that says Cost."
        )
        raise InputError(gains.area.corner, message)
    possible = [block for block in blocks if holds[block] in _BEST_FIRST[:-1]]
    if len(possible) > 1 and _each_has_a_label(possible, layout):
        return possible
    best = next((kind for kind in _BEST_FIRST if kind in holds.values()), None)
    if best is None or (best is Holds.TITLED_ANSWER and Holds.ANSWER not in holds.values()):
        return []
    # A title that says nothing is no better than none.
    alike = (Holds.UNTITLED, Holds.UNKNOWN) if best is Holds.UNTITLED else (best,)
    candidates = _without_copies([block for block in blocks if holds[block] in alike])
    costs = _only_one(candidates, layout, problems)
    area = as_matrix(costs).area
    if holds[costs] is Holds.MEASURE or "distance" in costs.title.casefold():
        layout.measures_as_costs.append(area)
    elif holds[costs] is Holds.UNKNOWN and (corner := as_matrix(costs).corner) and costs.has_own_title:
        message = f'"{corner}" in {area} was read as the costs, and the least total is found. Head it Cost to confirm.'
        problems.warn(area.corner, message)
    return [costs]


def _each_has_a_label(blocks: list[Block], layout: Layout) -> bool:
    titles = [titles_of(block, blocks) for block in blocks]
    products = [product_in(each, layout.products) for each in titles]
    modes = list(map(mode_in, titles))
    return any(all(labels) and len(set(labels)) == len(blocks) for labels in (products, modes))


def _without_copies(blocks: list[Block]) -> list[Block]:
    kept: list[Block] = []
    for block in blocks:
        if not any(same_numbers(block, other) for other in kept):
            kept.append(block)
    return kept


def _only_one(candidates: list[Block], layout: Layout, problems: Problems) -> Block:
    if len(candidates) == 1:
        return candidates[0]
    unit_costs = layout.tables["Sources"].amounts("Unit cost") if "Sources" in layout.tables else {}
    for whole in candidates:
        parts = [block for block in candidates if block is not whole]
        if len(parts) == 1 and adds_to(whole, parts[0], unit_costs):
            layout.seen.append(whole.area)
            message = f"{as_matrix(whole).area} only adds the sources' Unit cost to the costs, so it was not read."
            problems.note(whole.area.corner, message)
            return parts[0]
        if is_sum_of(whole, parts):
            layout.seen += [part.area for part in parts]
            areas = listed([str(as_matrix(part).area) for part in parts])
            problems.note(whole.area.corner, f"{as_matrix(whole).area} adds up {areas}, so it was read as the costs.")
            return whole
    areas = listed([str(as_matrix(block).area) for block in candidates])
    message = f"{areas} could each be the costs. {_NAME_IT} If all are paid, add them up in one more matrix."
    raise InputError(candidates[0].area.corner, message)


def _no_costs_among(blocks: list[Block], layout: Layout) -> InputError:
    holds = {block: kind for group in rival_groups(blocks) for block, kind in contents_of(group, layout).items()}
    facts = listed([f"{as_matrix(block).area} looks like {holds[block].value}" for block in blocks])
    message = f"No costs were found: {facts}. {in_sight(layout)}Add the costs. If they are here: {_NAME_IT}"
    return InputError(blocks[0].area.corner, message)
