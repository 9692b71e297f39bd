"""Rows that change no plan, but lift the bound of a model with fixed charges on arcs.

An arc's switch need only be as large as the share of its ceiling that it carries, which is tiny. Followed apart, one
user's goods fill much more of their own ceiling, that user's demand. The same holds for one source's goods.
"""

from typing import TYPE_CHECKING

import numpy as np

from lanebook_solvers.arrays import NONE, Floats, Ints, spread

if TYPE_CHECKING:
    from lanebook_solvers.exact.formulation import Formulation

MOST_COLUMNS = 40_000


def follow_commodities(form: "Formulation") -> None:
    """Adds what fits within `MOST_COLUMNS`."""
    network, model = form.network, form.model
    sources, users, arcs = network.sources, network.users, network.arcs
    live = np.flatnonzero((form.flow != NONE) & (arcs.tail != arcs.head))
    if not (network.can_pass.any() and (form.arc_switch != NONE).any() and len(live) and users.demand.any()):
        return
    needy = np.flatnonzero(users.demand > 0)
    limited = np.flatnonzero((form.ceilings.supply > 0) & (form.ceilings.supply < users.demand.sum() / 2))
    by_user = len(needy) * len(live) <= MOST_COLUMNS
    if by_user:
        balance, drawn = _follow(
            form,
            live,
            arcs.head,
            arcs.tail,
            users.place[needy],
            users.demand[needy],
            sources.place,
            users.demand[needy],
        )
        model.add_terms(balance, form.shortage[needy])
        rows = model.add_rows(len(sources), -np.inf, 0, unit=form.unit)
        model.add_terms(rows, drawn)
        model.add_terms(rows, form.supply, -1)
    if network.sink == NONE and len(limited) and (by_user * len(needy) + len(limited)) * len(live) <= MOST_COLUMNS:
        size = form.ceilings.supply[limited]
        balance, taken = _follow(
            form, live, arcs.tail, arcs.head, sources.place[limited], size, users.place[needy], 0 * size
        )
        model.add_terms(balance, form.supply[limited], -1)
        model.add_terms(model.add_rows(len(needy), -np.inf, users.demand[needy], unit=form.unit), taken)


def _follow(
    form: "Formulation", live: Ints, near: Ints, far: Ints, home: Ints, size: Floats, others: Ints, due: Floats
) -> tuple[Ints, Ints]:
    """One commodity for each `home`, flowing between it and the `others`. `near` is each arc's end on the home's side.

    Returns each commodity's balance row at home, which equals `due`, and its columns at the other places.
    """
    model, count, kinds = form.model, len(form.network.places), len(home)
    ceiling = np.minimum(size[:, None], form.ceilings.flow[live])
    unit = np.broadcast_to(size[:, None], ceiling.shape).ravel()
    flow = model.add_columns(np.zeros(ceiling.size), 0, ceiling.ravel(), unit=unit).reshape(kinds, -1)
    ends = model.add_columns(np.zeros(kinds * len(others)), 0, np.inf, unit=np.repeat(size, len(others))).reshape(
        kinds, -1
    )
    at_home = np.arange(kinds) * count + home
    limit = spread(at_home, due, kinds * count, 0.0)
    balance = model.add_rows(kinds * count, limit, limit, unit=np.repeat(size, count)).reshape(kinds, count)
    model.add_terms(balance[:, near[live]], flow)
    model.add_terms(balance[:, far[live]], flow, -1)
    model.add_terms(balance[:, others], ends)

    within = model.add_rows(len(live), -np.inf, 0, unit=form.unit)
    model.add_terms(within, flow)
    model.add_terms(within, form.flow[live], -1)
    charged = form.arc_switch[live] != NONE
    rows = model.add_rows(kinds * int(charged.sum()), -np.inf, 0, unit=np.repeat(size, charged.sum())).reshape(
        kinds, -1
    )
    model.add_terms(rows, flow[:, charged])
    model.add_terms(rows, form.arc_switch[live[charged]], -ceiling[:, charged])
    return balance.ravel()[at_home], ends
