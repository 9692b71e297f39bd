"""Series by period that have holes, or that miss each other."""

import numpy as np

from lanebook.cells.grids import Address
from lanebook.problems import Problems
from lanebook.reading.horizon import EVERY
from lanebook.reading.model import Model
from lanebook_solvers.model.arrays import NONE, Flags, marked, rows_where
from lanebook_solvers.model.findings import Finding, Subject
from lanebook_solvers.model.wording import counted

_NEARLY_WHOLE = 2 / 3
"""A series that has this share of the periods was probably meant to have them all."""
_PRICES: tuple[tuple[Subject, str, str], ...] = (
    ("source", "Unit cost", "unit_cost"),
    ("hub", "Unit cost", "unit_cost"),
    ("arc", "Cost", "cost"),
)


def in_timetable(model: Model, problems: Problems) -> None:
    """A period that Timetable leaves out takes the base value. If that is blank, it is free or has no limit."""
    network = model.network
    for product, own in enumerate(network.own_layers if model.timetables else ()):
        for about, title, column in _PRICES:
            table = f"{about}s"
            is_open = (own.by_period(table, "capacity") > 0) & (network.shared.by_period(table, "capacity") > 0)
            if about == "arc":
                is_open &= own.in_time & ~own.arcs.barred
            else:
                is_open &= ~(getattr(own, table).excluded | getattr(network.shared, table).excluded)

            priced = _stated(model, product, table, column)
            free = is_open & ~priced & (own.by_period(table, column) == 0)
            for row in rows_where(priced.any(axis=0) & free.any(axis=0) & _is_blank(model, product, about, title)):
                message = (
                    f"Timetable prices {_name(model, about, row)}, but not{_when(model, free[:, row])}, "
                    f"and its {title} is blank. Add the price, or x to close it then, or a {title} for other periods."
                )
                problems.error(model.cell_of(Finding("", about, row, title, product=product)), message, "no price")

            limited = _stated(model, product, table, "capacity") & is_open
            endless = np.isinf(own.by_period(table, "capacity")) & np.isinf(network.shared.by_period(table, "capacity"))
            endless &= is_open & ~limited
            for row in rows_where((limited.mean(axis=0) >= _NEARLY_WHOLE) & endless.any(axis=0)):
                message = (
                    f"Timetable limits {_name(model, about, row)}, but not{_when(model, endless[:, row])}. "
                    "It has no limit then. Add the Capacity, or inf if that is meant."
                )
                problems.warn(model.cell_of(Finding("", about, row, "Capacity", product=product)), message, "no limit")


def in_demands(model: Model, problems: Problems) -> None:
    demands = model.parts.demands
    dated = (demands.period >= 0) & (demands.user != NONE)
    if not dated.any() or demands.are_ceilings:
        return
    first = int(demands.period[dated].min())
    count = int(demands.period[dated].max()) - first + 1
    for product, own in enumerate(model.network.own_layers):
        rows = demands.rows_of(product) & (demands.origin == NONE) & demands.reader.filled("Demand")
        given = np.zeros((count, len(own.users)), bool)
        given[demands.period[rows & dated] - first, demands.user[rows & dated]] = True
        has_base = marked(demands.user[rows & (demands.period == EVERY)], len(own.users))
        has_base |= ~_is_blank(model, product, "user", "Demand")
        is_holed = (given.mean(axis=0) >= _NEARLY_WHOLE) & ~given.all(axis=0) & ~has_base
        for user in rows_where(is_holed):
            missing = np.pad(~given[:, user], (first, 0))
            message = (
                f"{_name(model, 'user', user)} has no Demand{_when(model, missing)}, so it gets nothing then. "
                "Type 0 if that is meant."
            )
            problems.warn(_cell_of_hole(model, user, int(missing.argmax())), message, "no demand")


def timetable_without_demand(model: Model, problems: Problems) -> None:
    """Prices of another year change nothing, and leave the base values in force."""
    table = model.layout.tables.get("Timetable")
    demands = model.parts.demands
    dated = demands.period[demands.period >= 0]
    if table is None or model.horizon is None or not len(dated):
        return
    period = model.horizon.of(table.columns["Period"])
    is_early = (period >= 0) & (period < dated.min())
    is_late = period > dated.max()
    layers = model.network.own_layers
    needed = np.any([own.by_period("users", "demand").any(axis=1) for own in layers], axis=0)
    needed |= model.network.pair_demand.any(axis=1)
    can_wait = len(model.network.shared.stores) or any(own.arcs.transit.any() for own in layers)
    is_idle = (is_late | (is_early & (not can_wait))) & ~needed[period.clip(0)]
    is_apart = (period < dated.min() - 1) | (period > dated.max() + 1)
    if is_apart.all() and len(set(dated.tolist())) > 1 and len(set(period.tolist())) > 1:
        is_idle = is_early | is_late
    labels = model.horizon.labels
    for row in rows_where(is_idle)[:1]:
        message = (
            f"Timetable has {counted(int(is_idle.sum()), 'row')} for periods such as {labels[period[row]]}, "
            f"but Demands runs from {labels[dated.min()]} to {labels[dated.max()]}. Check the periods."
        )
        problems.warn(table.address("Period", row), message)


def _stated(model: Model, product: int, table: str, column: str) -> Flags:
    """By period and row: what Timetable gives for the product, or for all."""
    flags = np.zeros(model.network.shared.by_period(table, column).shape, bool)
    for layer in {NONE, product} & model.timetables.keys():
        flags |= model.timetables[layer].stated.get((table, column), False)
    return flags


def _is_blank(model: Model, product: int, about: Subject, title: str) -> Flags:
    """By row of the model: whether neither the row for all products nor the product's own fills this column."""
    parts = model.parts
    count = len(getattr(model.network.shared, f"{about}s"))
    is_listed = np.full(count, about != "arc")
    is_filled = np.zeros(count, bool)
    for layer in (NONE, product):
        rows = parts.arc_rows(layer) if about == "arc" else getattr(parts, f"{about}s").of(layer)
        filled = rows.reader.filled(title) | rows.reader.filled("Curve")
        is_listed[rows.at[rows.at != NONE]] = True
        is_filled[rows.at[filled & (rows.at != NONE)]] = True
    return np.asarray(is_listed & ~is_filled)


def _name(model: Model, about: Subject, row: int) -> str:
    shared = model.network.shared
    if about == "arc":
        return f'the arc from "{shared.places[shared.arcs.tail[row]]}" to "{shared.places[shared.arcs.head[row]]}"'
    return f'"{shared.places[getattr(shared, f"{about}s").place[row]]}"'


def _when(model: Model, periods: Flags) -> str:
    others = int(periods.sum()) - 1
    return model.network.when(int(periods.argmax())) + (f" and {counted(others, 'other period')}" if others else "")


def _cell_of_hole(model: Model, user: int, period: int) -> Address:
    """The blank cell if there is one, and else the user's first row."""
    demands = model.parts.demands
    reader = demands.reader
    mine = demands.user == user
    in_period = demands.period == period
    own = reader.address("Demand", int((mine & in_period).argmax() if (mine & in_period).any() else mine.argmax()))
    is_wide = reader.table.columns["Period"].header == reader.table.columns["Demand"].header
    if is_wide and in_period.any():
        return own._replace(column=reader.address("Demand", int(in_period.argmax())).column)
    return own
