"""Plan Summary."""

import datetime
from collections import Counter
from typing import Any

import numpy as np

from lanebook.__about__ import __version__
from lanebook.problems import ERROR
from lanebook.reading.model import Model
from lanebook.results.attempt import Attempt
from lanebook.results.facts import Facts
from lanebook.results.limits import bottlenecks
from lanebook.results.pages import AMBER, BLUE, GREEN, GREY, RED, Page, Strip, Style, header_style, height_for
from lanebook.results.tables import ResultTable, Shown, number_format
from lanebook.results.today import Comparison
from lanebook.results.verdict import percent, verdict
from lanebook_solvers.model.ledger import Payment
from lanebook_solvers.model.result import Status
from lanebook_solvers.model.wording import counted, listed

CHART_COLUMN = 3
_WIDTHS = [27.0, 52.0, 2.0, 91.0, 91.0]
_COLOURS = {Status.OPTIMAL: GREEN, Status.FEASIBLE: AMBER, None: GREEN}
_MOST_FAULTS = 3
_MOST_BOTTLENECKS = 5


def _colour_of(attempt: Attempt) -> str:
    if attempt.succeeded and attempt.warning_count:
        return AMBER
    return _COLOURS.get(attempt.status, RED)


def _in_brackets(unit: str | None) -> str:
    return f" ({unit})" if unit else ""


class Summary:
    """Labels in column A and values in column B, a section at a time."""

    def __init__(self, name: str, attempt: Attempt) -> None:
        self.attempt, colour = attempt, _colour_of(attempt)
        self.page, self._row = Page(name, _WIDTHS[:2], tab_colour=colour), 1
        settings = attempt.settings
        self.money = _in_brackets(settings["Currency"] if settings else None)
        self.unit = _in_brackets(settings["Unit"] if settings else None)
        self.unit_of_demand = self.unit
        if settings and attempt.model and attempt.model.parts.has_heat_values:
            self.unit = self.unit or _in_brackets(settings.labels.goods)
            self.unit_of_demand = _in_brackets(settings.labels.demand)
        self.page.strips.append(Strip(0, 0, ["Lanebook plan"], Style("@", "left", bold=True, size=18, colour=BLUE)))
        self.page.heights[0] = 28
        self.line("Scenario", attempt.scenario, Style("@", "left", bold=True, colour=AMBER, wrap=True))
        self.line("Status", verdict(attempt), Style(align="left", bold=True, colour=colour, wrap=True))

    def make_room_for_charts(self) -> None:
        self.page.widths = list(_WIDTHS)

    def line(self, label: str | None, value: Any, style: Style | Shown | None = None) -> None:
        if value is None:
            return
        if isinstance(style, Shown):
            value, style = float(value), Style(number_format(style, [value]), "left")
        self.page.strips += [
            Strip(self._row, 0, [label], Style("@", "left", colour=GREY)),
            Strip(self._row, 1, [value], style or Style(align="left", wrap=True)),
        ]
        if isinstance(value, str) and len(value) > _WIDTHS[1] - 6 and (style is None or style.wrap):
            self.page.heights[self._row] = height_for(value, _WIDTHS[1] - 6)
        self._row += 1

    def heading(self, text: str) -> None:
        self.page.strips += [
            Strip(self._row + 1, column, [title], header_style("left")) for column, title in enumerate([text, None])
        ]
        self._row += 2

    def add_result(self, facts: Facts) -> None:
        self._add_figures(facts)
        unmet = facts.ledger.lines(Payment.SHORTAGE).quantity.sum()
        self.line(f"Demand unmet{self.unit_of_demand}", unmet or None, Shown.QUANTITY)
        if sources := len(facts.network.shared.sources):
            self.line("Sources used", f"{len(np.unique(facts.solution.supply.row)):,} of {sources:,}")
        opened = facts.ledger.lines(Payment.ARC_OPENING)
        departures = len(np.unique([opened.period, opened.row], axis=1).T)
        self.line("Arcs to build or open", departures or None, Shown.COUNT)

    def add_breakdown(self, facts: Facts, costs: ResultTable, today: Comparison | None) -> None:
        if today:
            self.heading("Against Current source")
            self.line(f"Saving{self.money}", today.saving, Shown.MONEY)
            self.line("Saving as a share", today.saving_share, Shown.SHARE)
            self.line("Users that change source", facts.has_moved.any(axis=0).sum(), Shown.COUNT)
            self.line("Note", today.caveat or None)
        kinds, paid = np.asarray(costs["Kind"].values), np.asarray(costs["Cost"].values)
        if len(set(kinds)) > 1:
            self.heading(f"By kind{self.money}")
            for kind in dict.fromkeys(kinds):
                self.line(kind, paid[kinds == kind].sum(), Shown.MONEY)
        if len(facts.products) > 1:
            self.heading("Delivered, by product")
            for number, product in enumerate(facts.network.products):
                self.line(product.name, facts.solution.served.of_product(number).quantity.sum(), Shown.QUANTITY)

    def _add_figures(self, facts: Facts) -> None:
        """The objective comes first."""
        result = facts.result
        partial = " of the partial plan" if result.partial else ""
        weighed = ", by Factor" if (facts.network.factors != 1).any() else ""
        figures = [
            (f"Cost{partial}{self.money}", facts.ledger.total, Shown.MONEY, self.money),
            (f"Delivered{weighed}{self.unit}", facts.delivered, Shown.QUANTITY, self.unit),
        ]
        if facts.network.objective.delivered:
            figures.reverse()
        if facts.revenue is not None:
            figures.insert(0, (f"Profit{self.money}", facts.revenue - facts.ledger.total, Shown.MONEY, self.money))
            figures.insert(1, (f"Revenue{self.money}", facts.revenue, Shown.MONEY, self.money))
        (label, value, shown, unit), *others = figures
        self.line(label, value, Style(number_format(shown, [value]), "left", bold=True))
        self.line(f"Proven bound{unit}", result.bound, shown)
        self.line("Gap", result.gap, Shown.GAP)
        for label, value, shown, _ in others:
            self.line(label, value, shown)
        if facts.has_heat_values:
            self.line(f"Energy delivered{self.unit_of_demand}", facts.met.quantity.sum(), Shown.QUANTITY)
        if np.isfinite(facts.network.budget):
            self.line(f"Budget{self.money}", facts.network.budget, Shown.MONEY)

    def add_bottlenecks(self, limits: ResultTable | None) -> None:
        if limits is not None and len(names := bottlenecks(limits)):
            self.heading("Bottlenecks")
            for number, name in enumerate(names[:_MOST_BOTTLENECKS], 1):
                self.line(f"No. {number} of {len(names):,}", name)

    def add_problems(self, sheet: str) -> None:
        problems = self.attempt.problems
        counts = [
            counted(count, severity) for severity, count in Counter(problem.severity for problem in problems).items()
        ]
        self.line("Problems", f"{listed(counts)}: see {sheet}." if counts else "None")
        for problem in [problem for problem in problems if problem.severity == ERROR][:_MOST_FAULTS]:
            self.line(None, str(problem), Style(align="left", colour=RED, wrap=True))

    def add_run(self, remarks: dict[str, str | None]) -> None:
        attempt, model = self.attempt, self.attempt.model
        self.heading("This run")
        self.line("Time of the run", f"{datetime.datetime.now():%Y-%m-%d %H:%M:%S}", Style("@", "left"))
        if attempt.plan and (settings := attempt.settings):
            self.line("Algorithm", attempt.plan.algorithm)
            self.line("Seconds to solve", attempt.seconds["solve"], Style("0.00", "left"))
            gap = settings["Accuracy" if attempt.plan.algorithm == "tran-ho" else "Gap"]
            self.line("Stops at", f"a gap of {percent(gap)}, or {settings['Time limit']:g} seconds")
        self.line("Model", description(attempt))
        if model and (horizon := model.horizon):
            periods = counted(len(horizon.periods), horizon.length or "period")
            self.line("Periods", f"{periods}, {horizon.periods[0]} to {horizon.periods[-1]}")
        for label, remark in remarks.items():
            self.line(label, remark)
        self.line("Lanebook", f"version {__version__}")
        self.line(
            "Fingerprint", attempt.fingerprint and str(attempt.fingerprint), Style("@", "left", size=8, colour=GREY)
        )
        if parts := parts_read(attempt):
            self.heading("What was read")
            for name, where in parts:
                self.line(name, where, Style("@", "left", wrap=True))


def description(attempt: Attempt) -> str | None:
    """The model's size, if one was read."""
    if attempt.saved:
        return attempt.saved.description
    return describe(attempt.model) if attempt.model else None


def parts_read(attempt: Attempt) -> list[tuple[str, str]]:
    if attempt.saved:
        return attempt.saved.parts
    return [(name, str(area)) for name, area in attempt.model.layout.areas] if attempt.model else []


def describe(model: Model) -> str:
    network = model.network
    sizes = {
        "source": len(network.shared.sources),
        "hub": len(network.shared.hubs),
        "user": len(network.shared.users),
        "arc": model.arc_set.listed,
        "product": sum(bool(product.name) for product in network.products),
        "pair": len(network.pairs),
        "turn": len(network.turns),
        "constraint": len(network.constraints),
    }
    return ", ".join(counted(size, noun) for noun, size in sizes.items() if size)
