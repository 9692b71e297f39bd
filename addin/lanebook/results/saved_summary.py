"""What Plan Summary says of a saved Solver model."""

from lanebook.results.pages import AMBER, Style
from lanebook.results.summary import Summary
from lanebook.results.tables import Shown, number_format
from lanebook.saved.answer import SavedPlan
from lanebook_solvers.model.result import Result


def add_saved_result(summary: Summary, saved: SavedPlan, result: Result, cells_sheet: str) -> None:
    new = saved.new
    assert new is not None
    definition = saved.traced.definition
    style = Style(number_format(Shown.MONEY, [new.objective]), "left", bold=True)
    summary.line(f"Objective ({definition.objective.cell})", result.objective, style)
    summary.line("Proven bound", result.bound, Shown.MONEY)
    summary.line("Gap", result.gap, Shown.GAP)
    if old := saved.old:
        summary.line("With the old values", old.objective, Shown.MONEY)
        summary.line(None, None if old.is_valid else "The old values break a constraint.")
    summary.line("Note", saved.disagreement, Style(align="left", colour=AMBER, wrap=True))
    summary.line(
        "New values",
        f"In {cells_sheet}, from the Solver model saved on {definition.sheet}. Your own cells were not changed.",
    )
