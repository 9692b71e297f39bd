"""The shape of the planned network: its open sites and their sizes against today, its moves and its service level."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lanebook.results.facts import Facts
from lanebook.results.figures import Figure, Section, number, section, words
from lanebook.results.tables import Column, ResultTable, Shown
from lanebook_solvers.model.arrays import NONE, Flags, marked, rows_where
from lanebook_solvers.model.ledger import OPENING_PAYMENTS, SIZE_PAYMENTS, Payment
from lanebook_solvers.model.tables import SITE_TABLES, Design, SiteTable
from lanebook_solvers.model.wording import amount, listed

_USES = {"sources": Payment.PURCHASE, "hubs": Payment.HANDLING}
_MOST_NAMED = 12


class Openings:
    """The sources or the hubs of a plan. A site is open today if it is some user's Current source."""

    def __init__(self, facts: Facts, table: SiteTable) -> None:
        self._facts = facts
        self._table = table
        network = facts.model.network
        self._sites = sites = network.shared.sites(table)
        paid_for = facts.ledger.lines(OPENING_PAYMENTS[table])
        lines = np.append(facts.ledger.lines(_USES[table]).row, paid_for.row[paid_for.product == NONE])
        self.is_open: Flags = marked(lines, len(sites)) | sites.included
        self.is_chosen = bool(network.may_close(table, network.shared).any())
        """Whether the plan decides which of them open."""

    def columns(self) -> list[Column]:
        """For Plan Sources or Plan Hubs."""
        if not (self.is_chosen or self._sites.fixed_cost.any() or self._sites.status.any()):
            return []
        columns = [Column("Open", Shown.NAME, np.where(self.is_open, "yes", "no").tolist())]
        for title, values in (("Size", self._sizes()), ("Against today", self._changes())):
            if any(values):
                columns.append(Column(title, Shown.NAME, values))
        return columns

    def names(self, change: str | None = None) -> list[str]:
        """Of those that are open, or with this `change`. Each has its size."""
        sizes = self._sizes()
        wanted = self.is_open if change is None else np.array(self._changes(), object) == change
        names = self._facts.names(self._sites.place)
        return [f"{names[site]} ({sizes[site]})" if sizes[site] else names[site] for site in rows_where(wanted)]

    def figures(self) -> Iterator[Figure | None]:
        if not self.is_chosen:
            return
        title = self._table.capitalize()
        yield words(f"{title} open", f"{self.is_open.sum():,} of {len(self._sites):,}")
        if any(self._changes()):
            yield words(f"{title} to open", in_brief(self.names("opens")))
            yield words(f"{title} to close", in_brief(self.names("closes")))
            yield words(f"{title} to keep", in_brief(self.names("stays")))
        else:
            yield words(f"{title} chosen", in_brief(self.names()))

    def _sizes(self) -> list[str | None]:
        model = self._facts.model
        rows = model.parts.size_rows[self._table]
        site_of = model.network.shared.sizes(self._table).site
        sizes: list[str | None] = [None] * len(self._sites)
        for size in self._facts.ledger.lines(SIZE_PAYMENTS[self._table]).row.tolist():
            sizes[site_of[size]] = rows.name(size)
        return sizes

    def _changes(self) -> list[str | None]:
        """Nothing is known of today's hubs if none is named, nor of a source that may be supplying one of them."""
        model = self._facts.model
        shared = model.network.shared
        is_current = marked(model.current[model.current != NONE], len(shared.places))
        is_open_today = is_current[self._sites.place]
        may_be_upstream = self._table == "sources" and is_current[shared.hubs.place].any()
        opens = self.is_open & (is_open_today.any() and not may_be_upstream)
        case = np.select([is_open_today & self.is_open, is_open_today, opens], [1, 2, 3])
        return [(None, "stays", "closes", "opens")[each] for each in case.tolist()]


def in_brief(names: list[str]) -> str:
    return listed(names, most=_MOST_NAMED)


def users_moved(facts: Facts) -> int | None:
    """As Max users moved counts them. None if no user has a Current source."""
    return None if (facts.model.current == NONE).all() else len(facts.ledger.lines(Payment.SWITCHING))


def service_level(facts: Facts) -> float | None:
    """None without a Service distance."""
    demand = facts.network.all_demands.sum()
    return facts.near_demand / demand if np.isfinite(facts.network.design.service_distance) and demand else None


def design_section(facts: Facts) -> Section | None:
    network = facts.network
    design = network.design
    figures = [figure for table in SITE_TABLES for figure in Openings(facts, table).figures()]
    if np.isfinite(design.most_moved) or network.shared.users.switching_cost.any():
        figures.append(words("Users moved", _moves_in_words(facts)))
    figures.append(number(f"Demand within {amount(design.service_distance)} km", service_level(facts), Shown.SHARE))
    return section("The network", figures)


def _moves_in_words(facts: Facts) -> str:
    moved = users_moved(facts) or 0
    most = facts.network.design.most_moved
    text = f"{moved:,} of at most {amount(most)}" if np.isfinite(most) else f"{moved:,}"
    others = int(facts.has_moved.any(axis=0).sum()) - moved
    has_groups = any((own.sources.group != NONE).any() for own in facts.network.own_layers)
    return f"{text}, and {others:,} more within a Group, which is no move" if has_groups and others > 0 else text


def count_limits(facts: Facts) -> ResultTable | None:
    """The rows of Plan Limits that count sites and users. With no price, one that is reached is a bottleneck."""
    rows = list(_counts(facts, facts.network.design))
    if not rows:
        return None
    kinds, used, limits = (np.array(column) for column in zip(*rows, strict=True))
    is_ceiling = np.char.startswith(kinds, "Max") & (limits > 0)
    columns = [
        Column("Kind", Shown.NAME, kinds.tolist()),
        Column("Used", Shown.NUMBER, used),
        Column("Limit", Shown.NUMBER, limits),
        Column("Share used", Shown.SHARE, np.divide(used, limits, out=np.full(len(rows), np.nan), where=is_ceiling)),
        Column("Bottleneck", Shown.NAME, np.where(used == limits, "yes", "no").tolist()),
    ]
    return ResultTable("Plan Limits", columns)


def _counts(facts: Facts, design: Design) -> Iterator[tuple[str, float, float]]:
    for table in SITE_TABLES:
        count = design.open_count(table)
        if np.isfinite(count.most):
            yield f"Max open {table}", float(Openings(facts, table).is_open.sum()), count.most
        if count.least:
            yield f"Min open {table}", float(Openings(facts, table).is_open.sum()), count.least
    if np.isfinite(design.most_moved):
        yield "Max users moved", users_moved(facts) or 0, design.most_moved


@dataclass(frozen=True)
class Shape:
    """What a scenario keeps of all this. `open_sites` has the tables in which the plan chooses."""

    open_sites: dict[SiteTable, list[str]]
    moved_from_today: int | None
    service_level: float | None


def shape_of(facts: Facts) -> Shape:
    openings = {table: Openings(facts, table) for table in SITE_TABLES}
    open_sites = {table: each.names() for table, each in openings.items() if each.is_chosen}
    return Shape(open_sites, users_moved(facts), service_level(facts))


def shape_columns(shapes: list[Shape | None]) -> list[Column]:
    """For Plan Scenarios. A scenario with no plan has no shape."""
    known = [each or Shape({}, None, None) for each in shapes]
    columns = [
        Column("Moved from today", Shown.COUNT, np.array([each.moved_from_today for each in known], float)),
        Column("Service level", Shown.SHARE, np.array([each.service_level for each in known], float)),
    ]
    for table in SITE_TABLES:
        sites = [each.open_sites.get(table) for each in known]
        counts = np.array([None if names is None else len(names) for names in sites], float)
        columns.append(Column(f"{table.capitalize()} open", Shown.COUNT, counts))
        columns.append(
            Column(f"{table.capitalize()} chosen", Shown.PROSE, [in_brief(names or []) or None for names in sites])
        )
    return [column for column in columns if any(cell is not None for cell in column.cells())]
