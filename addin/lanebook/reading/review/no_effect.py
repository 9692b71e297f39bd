"""Settings, rates and curves that have no effect."""

import numpy as np

from lanebook.problems import Problems
from lanebook.reading.model import Model
from lanebook.schema.settings import SETTING_FIELDS
from lanebook_solvers.model.arrays import rows_where
from lanebook_solvers.model.objective import MOST_FLOW
from lanebook_solvers.model.wording import quoted


def rates(model: Model, problems: Problems) -> None:
    settings = model.settings
    geography = model.geography
    sheets = [model.parts.reader(name) for name in ("Sources", "Hubs", "Arcs")]
    cells = [settings.where("Rate per km")] if settings["Rate per km"] is not None else []
    cells += [
        sheet.address("Rate per km", row) for sheet in sheets for row in rows_where(sheet.filled("Rate per km"))[:1]
    ]
    if cells and not geography.priced_any:
        message = (
            "Rate per km was not used, because every arc has a cost of its own. It prices only a blank Cost in Arcs."
        )
        problems.warn(cells[0], message)
    if settings["Road factor"] != 1 and not geography.measured_any:
        message = "Road factor was not used: it applies only to distances from coordinates."
        problems.warn(settings.where("Road factor"), message)


def curves(model: Model, problems: Problems) -> None:
    table = model.layout.tables.get("Curves")
    if not table:
        return
    used = set(np.unique([product.own.arcs.curve for product in model.network.products]).tolist())
    idle = [curve.name for number, curve in enumerate(model.network.shared.curves) if number not in used]
    if idle:
        message = f"No arc uses the curve {quoted(idle, 'or')}. Name it in the Curve column of Arcs."
        problems.warn(table.area.corner, message)


def accuracy(model: Model, problems: Problems) -> None:
    settings = model.settings
    if settings["Algorithm"] != "tran-ho" and settings["Accuracy"] != SETTING_FIELDS["Accuracy"].default:
        message = "Accuracy was not used: it is for tran-ho, and the others stop by Gap."
        problems.note(settings.where("Accuracy"), message)
    if settings["Algorithm"] == "tran-ho" and not settings["Accuracy"]:
        message = 'tran-ho cannot reach an Accuracy of 0. Type a share such as 0.1, or set Algorithm to "auto".'
        problems.error(settings.where("Accuracy"), message)


def terms_of_other_objective(model: Model, problems: Problems) -> None:
    settings = model.settings
    objective = settings.objective
    if objective != MOST_FLOW and settings["Budget"] is not None:
        problems.warn(settings.where("Budget"), 'Budget was not used: it applies only if Objective is "max flow".')
    if not objective.demand_is_ceiling:
        return
    for number, product in enumerate(model.network.products):
        for user in rows_where(np.isfinite(product.own.users.shortage_cost))[:1]:
            own = model.parts.users.cell(user, number, "Shortage cost")
            where = own if settings["Shortage cost"] is None else settings.where("Shortage cost")
            problems.warn(where, f'Shortage cost was not used: under "{objective.label}" a Demand is only a ceiling.')
