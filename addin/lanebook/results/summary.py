"""Lays out Plan Summary."""

import datetime
from collections import Counter, defaultdict
from dataclasses import replace

from lanebook.__about__ import __version__
from lanebook.problems import ERROR
from lanebook.reading.model import Model
from lanebook.results.attempt import Attempt
from lanebook.results.figures import Figure, Section, without_unit
from lanebook.results.formats import Shown, number_format, width_of
from lanebook.results.pages import (
    AMBER,
    BLUE,
    GREEN,
    GREY,
    LINE_HEIGHT,
    RED,
    Page,
    Strip,
    Style,
    header_style,
    height_for,
)
from lanebook.results.verdict import percent, verdict
from lanebook_solvers.model.result import Status
from lanebook_solvers.model.wording import counted, listed

CHART_COLUMN = 4
_LABEL_WIDTH = 29.0
_TEXT_WIDTH = 51.0
_LETTERS_IN_A_LINE = 54
_BOLD_LETTERS_IN_A_LINE = 46
_WIDTHS = [_LABEL_WIDTH, _TEXT_WIDTH, 17.0, 2.0]
_COLOURS = {Status.OPTIMAL: GREEN, Status.FEASIBLE: AMBER, None: GREEN}
_MOST_FAULTS = 3
_IN_DECLARED_UNITS = (Shown.MONEY, Shown.WEIGHED, Shown.DEMAND)
_LABEL = Style("@", "left", colour=GREY, wrap=True)
_PROSE = Style("@", "left", wrap=True)


def _colour_of(attempt: Attempt) -> str:
    if attempt.succeeded and attempt.warning_count:
        return AMBER
    return _COLOURS.get(attempt.status, RED)


class Summary:
    """Labels in column A and values in column B, a section at a time. A ranking has its figures in column C."""

    def __init__(self, name: str, attempt: Attempt) -> None:
        self.attempt = attempt
        colour = _colour_of(attempt)
        self.page = Page(name, list(_WIDTHS), is_one_page=True, tab_colour=colour)
        self.page.strips.append(Strip(0, 0, ["Lanebook plan"], Style("@", "left", bold=True, size=18, colour=BLUE)))
        self.page.heights[0] = 28
        self._row = 1
        self._line("Scenario", attempt.scenario, replace(_PROSE, bold=True, colour=AMBER))
        self._line("Status", verdict(attempt), replace(_PROSE, bold=True, colour=colour))

    def add_problems(self, sheet: str) -> None:
        problems = self.attempt.problems
        counts = [
            counted(count, severity) for severity, count in Counter(problem.severity for problem in problems).items()
        ]
        self._line("Problems", f"{listed(counts)}: see {sheet}." if counts else "None")
        for problem in [problem for problem in problems if problem.severity == ERROR][:_MOST_FAULTS]:
            self._line("", str(problem), replace(_PROSE, colour=RED))

    def add_section(self, section: Section) -> None:
        if section.title:
            self._heading(self._steady(section.title), section.measure)
        # Figures of one kind have the same decimals, so that the eye can compare them.
        alike = defaultdict(list)
        for figure in section.figures:
            alike[figure.shown, figure.unit].append(figure.value)
        for figure in section.figures:
            self._add_figure(figure, alike[figure.shown, figure.unit])

    def add_run(self, proof: list[Figure], remarks: dict[str, str | None]) -> None:
        attempt = self.attempt
        self._heading("This run")
        self.add_section(Section(None, proof))
        self._line("Time of the run", f"{datetime.datetime.now():%Y-%m-%d %H:%M:%S}")
        if attempt.plan and (settings := attempt.settings):
            self._line("Algorithm", attempt.plan.algorithm)
            self._line("Seconds to solve", attempt.seconds["solve"], Style("0.00", "left"))
            gap = settings["Accuracy" if attempt.plan.algorithm == "tran-ho" else "Gap"]
            self._line("Stops at", f"a gap of {percent(gap)}, or {settings['Time limit']:g} seconds")
        self._line("Model", description(attempt))
        if attempt.model and (horizon := attempt.model.horizon):
            periods = counted(len(horizon.periods), horizon.length or "period")
            self._line("Periods", f"{periods}, {horizon.periods[0]} to {horizon.periods[-1]}")
        for label, remark in remarks.items():
            self._line(label, remark)
        self._line("Lanebook", f"version {__version__}")
        self._line("Fingerprint", attempt.fingerprint, Style("@", "left", size=8, colour=GREY))
        if parts := parts_read(attempt):
            self._heading("What was read")
            for name, where in parts:
                self._line(name, where)

    def _add_figure(self, figure: Figure, alike: list[float | str]) -> None:
        if isinstance(figure.value, str):
            self._line(figure.label, figure.value, replace(_PROSE, colour=AMBER) if figure.label == "Note" else _PROSE)
            return
        form = number_format(figure.shown, alike, figure.unit)
        if figure.subject:
            self.page.strips.append(Strip(self._row, 2, [figure.value], Style(form, "right", indent=1)))
            self.page.widths[2] = max(self.page.widths[2], width_of(form, [figure.value]) + 3)
            self._line(figure.label, figure.subject)
        else:
            label = self._steady(figure.label) if figure.shown in _IN_DECLARED_UNITS else figure.label
            self._line(label, figure.value, Style(form, "left", bold=figure.stands_out))

    def _steady(self, label: str) -> str:
        """Programs look labels up, so only Settings may put a unit in one. The number format shows any other."""
        model = self.attempt.model
        if model is None:
            return label
        settings = model.settings
        if not settings["Currency"]:
            label = without_unit(label, settings.labels.money)
        # With heat values there are two kinds of quantity, which the labels must tell apart.
        if not settings["Unit"] and not model.parts.has_heat_values:
            label = without_unit(label, settings.labels.goods)
        return label

    def _line(self, label: str, value: float | str | None, style: Style = _PROSE) -> None:
        if value is None:
            return
        self.page.strips += [Strip(self._row, 0, [label or None], _LABEL), Strip(self._row, 1, [value], style)]
        height = height_for(label, _LABEL_WIDTH)
        if isinstance(value, str) and style.wrap:
            letters = _BOLD_LETTERS_IN_A_LINE if style.bold else _LETTERS_IN_A_LINE
            height = max(height, height_for(value, letters))
        if height > LINE_HEIGHT:
            self.page.heights[self._row] = height
        self._row += 1

    def _heading(self, text: str, measure: str | None = None) -> None:
        row = self._row + 1
        self.page.widths[2] = max(self.page.widths[2], len(measure or "") + 1)
        self.page.strips += [
            Strip(row, 0, [text], header_style("left")),
            Strip(row, 1, [None], header_style("left")),
            Strip(row, 2, [measure], replace(header_style("right"), indent=1)),
        ]
        self._row += 2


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
