"""Which of the lists with a From and a To are the arcs, where no sheet is named for them."""

from lanebook.cells.grids import Sheet
from lanebook.layout.contents import Holds, contents_of
from lanebook.layout.finder.search import find_blocks
from lanebook.layout.matrix_lists import adds_nothing, pairs_of
from lanebook.layout.tables import Layout, Table


def arc_lists(candidates: list[Table], sheets: list[Sheet], layout: Layout) -> list[Table]:
    """Without old answers. None, if all may be answers or limits, and a matrix has the costs."""
    lists = list(filter(_starts_with_an_arc, candidates))
    lists = [table for table in lists if "Cost" in table.columns] or lists
    for answer in sorted((table for table in lists if table.is_answer), key=len):
        others = [table for table in lists if table is not answer]
        if adds_nothing(answer, [table for table in others if not table.is_answer or len(table) > len(answer)]):
            lists = others
    is_doubtful = all(table.is_answer or "Cost" not in table.columns for table in lists)
    return [] if lists and is_doubtful and _matrix_prices(lists, sheets, layout) else lists


def _starts_with_an_arc(table: Table) -> bool:
    """The words Source and Destination also stand over the two edges of a tableau."""
    return all(table.columns[end].values[0] != "" for end in ("From", "To"))


def _matrix_prices(lists: list[Table], sheets: list[Sheet], layout: Layout) -> bool:
    """Whether a matrix of costs has all the arcs of these lists."""
    pairs = [pair for table in lists for pair in pairs_of(table)]
    tails = {tail for tail, _ in pairs}
    heads = {head for _, head in pairs}
    rest = (sheet.without(area for table in lists for area in table.footprint) for sheet in sheets)
    return any(
        contents_of([block], layout, has_costs=True)[block] in (Holds.COST, Holds.UNTITLED)
        for sheet in rest
        for block in find_blocks(sheet, tails | heads)
        if any(tails <= one and heads <= other for one, other in (block.edge_keys, block.edge_keys[::-1]))
    )
