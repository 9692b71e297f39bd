"""What the summary says of a saved Solver model."""

from lanebook.results.figures import Figure, Section, number, words
from lanebook.results.formats import Shown
from lanebook.saved.answer import SavedPlan
from lanebook_solvers.model.result import Result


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
    return [Section(None, [figure for figure in figures if figure])]


def saved_proof(result: Result) -> list[Figure]:
    figures = [number("Proven bound", result.bound, Shown.MONEY), number("Gap", result.gap, Shown.GAP)]
    return [figure for figure in figures if figure]
