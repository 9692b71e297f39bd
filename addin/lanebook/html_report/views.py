"""What the reader can switch between: today, the plan, and each scenario."""

from dataclasses import dataclass, replace

import numpy as np

from lanebook.html_report.colours import PALETTE
from lanebook.html_report.number_texts import signed, texts_in, texts_of, with_unit_after
from lanebook.results.facts import Facts
from lanebook.results.figures import without_unit
from lanebook.results.formats import Shown
from lanebook.results.movements import Movements, largest_senders, movements_of_plan, movements_of_today
from lanebook.results.report import Report
from lanebook.results.scenarios import aim_of, scenarios_table
from lanebook.results.tables import ResultTable
from lanebook.results.today import Comparison
from lanebook_solvers.model.arrays import NONE, Ints
from lanebook_solvers.model.result import Status
from lanebook_solvers.model.wording import counted


@dataclass(frozen=True)
class View:
    """A scenario without a plan has no `movements`."""

    name: str
    caption: str
    movements: Movements | None
    is_plan: bool = False


def views_of(report: Report, facts: Facts) -> list[View]:
    views = [_plan(report, facts)]
    if report.today:
        views.insert(0, _today(facts, report.today))
    if (table := scenarios_table(report.attempt)) is not None:
        captions = _captions_of_scenarios(table, facts)
        scenarios = list(zip(report.attempt.outcomes, captions, strict=True))[1:]
        views += [View(outcome.name, caption, outcome.movements) for outcome, caption in scenarios]
    return views


def telling_suppliers(facts: Facts, plan: Movements, view: Movements) -> Ints:
    """By place: the supplier whose colour a user takes.

    On a mesh of roads or pipes nearly every user has a last junction of its own, which says nothing. There the colour
    is that of the place where the largest lanes to the user begin.
    """
    suppliers = np.unique(plan.supplier[plan.supplier != NONE])
    are_many = len(suppliers) > max(len(PALETTE), len(facts.network.shared.users) / 2)
    return _beginnings(facts, view) if are_many and not len(facts.network.pairs) else view.supplier


def _beginnings(facts: Facts, movements: Movements) -> Ints:
    count = len(movements.supplier)
    sender = largest_senders(movements.lanes, count)
    is_beginning = (sender == NONE) | ((facts.network.shared.source_at != NONE) & (movements.load > 0))
    upstream = np.where(is_beginning, np.arange(count), sender)
    # Each round doubles the length of the step.
    for _ in range(count.bit_length()):
        upstream = upstream[upstream]
    return np.where(movements.supplier == NONE, NONE, upstream[movements.supplier])


def _plan(report: Report, facts: Facts) -> View:
    objective = report.headlines[0].figures[0]
    (text,) = texts_of(objective.shown, [objective.value])
    name = without_unit(objective.label, objective.unit)
    view = View("Plan", f"{name}: {with_unit_after(text, objective.unit)}.", movements_of_plan(facts), is_plan=True)
    return replace(view, name="Partial plan") if facts.result.partial else view


def _today(facts: Facts, today: Comparison) -> View:
    (text,) = texts_of(Shown.MONEY, [today.before])
    cost = f"Cost: {with_unit_after(text, facts.units.money)}." if text else ""
    caption = f"{cost} Each user is served from its Current source. {today.caveat}"
    return View("Today", caption.strip(), movements_of_today(facts, today))


def _captions_of_scenarios(table: ResultTable, facts: Facts) -> list[str]:
    aim, change_in_aim = aim_of(table)
    unit = facts.units.of(table[aim].shown)
    columns = (texts_in(table[title]) for title in ("Status", aim, change_in_aim))
    captions = []
    for status, value, change, moved in zip(*columns, table["Users moved"].cells(), strict=True):
        caption = f"{aim}: {with_unit_after(value, unit)}" if value else f"This scenario has no plan: {status}"
        if change:
            caption += f" ({signed(change)} against the plan)"
        if moved is not None:
            caption += f", with {counted(int(moved), 'user')} moved"
        doubt = " It is not proven to be the best." if status == Status.FEASIBLE else ""
        captions.append(f"{caption}.{doubt}")
    return captions
