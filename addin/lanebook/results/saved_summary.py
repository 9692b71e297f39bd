"""What the summary says of a saved Solver model."""

import numpy as np

from lanebook.results.facts import DECIMALS
from lanebook.results.figures import Figure, Section, number, section, words
from lanebook.results.formats import Shown
from lanebook.results.saved_tables import cells_table
from lanebook.saved.answer import SavedPlan
from lanebook_solvers.model.result import Result

_MOST_LISTED = 8


def saved_headlines(saved: SavedPlan, cells_sheet: str) -> list[Section]:
    assert saved.new is not None
    definition = saved.traced.definition
    figures: list[Figure | None] = [
        Figure(f"Objective ({definition.objective.cell})", saved.new.objective, Shown.MONEY, stands_out=True)
    ]
    if old := saved.old:
        figures.append(number("With the old values", old.objective, Shown.MONEY))
        figures.append(words("", None if old.is_valid else "The old values break a constraint."))
    figures.append(words("Note", saved.disagreement))
    where = f"In {cells_sheet}, from the Solver model saved on {definition.sheet}. Your own cells were not changed."
    figures.append(words("New values", where))
    sections = [section(None, figures), _largest_changes(saved)]
    return [each for each in sections if each]


def _largest_changes(saved: SavedPlan) -> Section | None:
    cells = cells_table(saved)
    new = np.asarray(cells["New value"].values, float)
    change = np.abs(new - np.asarray(cells["Old value"].values, float)).round(DECIMALS)
    rows = np.argsort(-change, kind="stable")[: min(np.count_nonzero(change), _MOST_LISTED)].tolist()
    names = cells["Cell"].values
    labels = cells["Label"].values
    figures = [Figure(names[row], float(new[row]), Shown.NUMBER, subject=labels[row] or names[row]) for row in rows]
    return section("Cells that change most", figures, "New value")


def saved_proof(result: Result) -> list[Figure]:
    figures = [number("Proven bound", result.bound, Shown.MONEY), number("Gap", result.gap, Shown.GAP)]
    return [figure for figure in figures if figure]
