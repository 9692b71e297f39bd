"""Where the road distances are, and whether they stand in for the costs, as they do if there is no rate."""

import re

from lanebook.cells.grids import Sheet
from lanebook.layout.blocks import Block
from lanebook.layout.finder.search import find_blocks
from lanebook.layout.matrices import as_matrix, matrix_blocks, rival_groups
from lanebook.layout.tables import Layout
from lanebook.layout.words import title_topics
from lanebook.problems import Problems

_SAYS_DISTANCE = re.compile(r"distance|\bkm\b|kilomet|\bmile", re.IGNORECASE)


def find_distances(layout: Layout, sheets: list[Sheet]) -> None:
    """On the sheets that are named for them. A matrix there may have been taken for the costs already."""
    for sheet in sheets:
        blocks = [block for block in layout.cost_blocks if block.sheet.name == sheet.name]
        blocks += matrix_blocks(find_blocks(sheet.without(layout.footprint), layout.places), layout)
        for rivals in rival_groups(blocks):
            titled = [block for block in rivals if _SAYS_DISTANCE.search(block.title) and not _says_cost(block)]
            candidates = titled or [block for block in rivals if not title_topics(block.title)]
            if len(candidates) == 1:
                as_costs = [matrix for matrix in layout.matrices if matrix.area == as_matrix(candidates[0]).area]
                layout.distances += as_costs or [as_matrix(candidates[0])]
                layout.seen.append(candidates[0].area)


def _says_cost(block: Block) -> bool:
    return "cost" in title_topics(block.title)


def apply_rates(layout: Layout) -> None:
    """With a Rate per km, distances are no longer taken for the costs."""
    areas = [matrix.area for matrix in layout.distances]
    layout.matrices = [matrix for matrix in layout.matrices if matrix.area not in areas]
    layout.measures_as_costs = [area for area in layout.measures_as_costs if area not in areas]
    arcs = layout.tables.get("Arcs")
    if arcs and "Cost" in arcs.columns and arcs.headings.get("Cost", "") == arcs.headings.get("Distance"):
        header = arcs.columns.pop("Cost").header
        arcs.remarks = [remark for remark in arcs.remarks if remark[1] != header]


def warn_of_measures_as_costs(layout: Layout, problems: Problems) -> None:
    for area in layout.measures_as_costs:
        message = (
            f"{area} seems to hold distances or times. They were used as the costs per unit, with no rate applied."
        )
        problems.warn(area.corner, message)
