"""Whether a workbook's saved models have a say, and which of them."""

from collections.abc import Iterable

from lanebook.cells.grids import Address
from lanebook.cells.names import name_key
from lanebook.problems import InputError, Problems
from lanebook.saved.models import SavedModels
from lanebook.schema.chosen import Settings
from lanebook.schema.fields import spelling
from lanebook.schema.settings import MODEL_SHEET, NO_MODEL, RANGE_SETTINGS
from lanebook_solvers.model.wording import quoted

_NAMED_AS_LANEBOOKS = (("Sources", "Users"), ("Sources", "Demands"), ("Arcs", "Nodes"), ("Arcs", "Demands"))
SILENCE = f"Set {MODEL_SHEET} to {NO_MODEL}"


def chosen_sheet(models: SavedModels, settings: Settings, problems: Problems) -> str | None:
    """None if the tables alone govern. Raises `InputError` if the choice is the planner's to make."""
    wanted = settings[MODEL_SHEET]
    if wanted and name_key(wanted) == NO_MODEL:
        return None
    ignored = {name_key(part.strip().strip("'")) for part in (settings["Ignore"] or "").split(";")}
    sheets = [sheet for sheet in models.sheets if name_key(sheet) not in ignored]
    if wanted:
        sheets = [sheet for sheet in models.sheets if name_key(sheet) == name_key(wanted)]
    if wanted and not sheets:
        advice = f"Choose {quoted(models.sheets, 'or', 12)}." if models.sheets else "Clear this setting."
        raise InputError(settings.where(MODEL_SHEET), f'There is no saved Solver model on a sheet "{wanted}". {advice}')
    if sheets and _has_named_tables(models.workbook.sheet_names, settings):
        tell_unused(sheets, problems)
        return None
    # Deleting a model's decision cells is the usual way of abandoning it.
    alive = [sheet for sheet in sheets if models.decision_areas(sheet)] or sheets[:1]
    for sheet in (sheet for sheet in sheets if sheet not in alive):
        problems.warn(Address(sheet, 0, 0), "The Solver model saved on this sheet has lost its decision cells.")
    if len(alive) > 1:
        message = (
            f"The sheets {quoted(alive, most=12)} each hold a saved Solver model. Choose one with the setting "
            f'{MODEL_SHEET}: on a sheet named Settings, put "{MODEL_SHEET}" in A1 and the sheet\'s name in B1. '
            f'With "{NO_MODEL}", only tables are read.'
        )
        raise InputError(Address(alive[0], 0, 0), message)
    return next(iter(alive), None)


def tell_unused(sheets: list[str], problems: Problems) -> None:
    message = (
        "The Solver model saved on this sheet was not used, because tables that are named as Lanebook's govern. "
        f"Put any rule that only Solver has into them. {SILENCE} to end this warning."
    )
    for sheet in sheets:
        problems.warn(Address(sheet, 0, 0), message)


def _has_named_tables(sheets: Iterable[str], settings: Settings) -> bool:
    """By the schema's own names. Any workbook may have a sheet called Plants."""
    spelt = set(map(spelling, sheets))
    has_sheets = any(spelt.issuperset(map(spelling, names)) for names in _NAMED_AS_LANEBOOKS)
    return has_sheets or any(settings[name] for name in RANGE_SETTINGS.values())
