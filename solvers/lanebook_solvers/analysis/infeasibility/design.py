"""The limits on open sites, sizes, moves and service that leave no plan, and how far each would have to give."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial, reduce

import numpy as np

from lanebook_solvers.algorithms import auto
from lanebook_solvers.algorithms.mip.narrowing import solve_program
from lanebook_solvers.analysis.infeasibility.relaxations import without_costs, without_size_minimums
from lanebook_solvers.model.findings import Finding
from lanebook_solvers.model.ledger import OPENING_PAYMENTS, Payment
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.objective import LEAST_COST, MOST_FLOW
from lanebook_solvers.model.result import Found
from lanebook_solvers.model.run import ANY_PLAN, Run
from lanebook_solvers.model.tables import SITE_TABLES, SiteTable
from lanebook_solvers.model.tolerances import BOUND_SLACK
from lanebook_solvers.model.wording import amount, counted, listed, quoted
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.mapping import solution_of
from lanebook_solvers.program.rules.service import SERVICE
from lanebook_solvers.verifier import Audit, ledger_of
from lanebook_solvers.verifier.design import near_demand

_SHARE_OF_TIME_FOR_A_TRIAL = 0.25


@dataclass(frozen=True, eq=False)
class DesignLimit:
    name: str
    cell: Finding
    lift: Callable[[Network], Network]
    remedy: Callable[[Network, Run], str]
    """Given the network that has no plan."""


def design_limits(network: Network) -> Iterator[DesignLimit]:
    design = network.design

    def setting(
        name: str, value: str, lift: Callable[[Network], Network], remedy: Callable[[Network, Run], str]
    ) -> DesignLimit:
        return DesignLimit(f"{name} ({value})", Finding("", "setting", 0, name), lift, remedy)

    for table in SITE_TABLES:
        count = design.open_count(table)
        if count.most < len(network.shared.sites(table)):
            yield setting(
                f"Max open {table}", amount(count.most), partial(_any_may_open, table), partial(_fewest_open, table)
            )
        if count.least:
            yield setting(
                f"Min open {table}",
                amount(count.least),
                partial(_any_may_close, table),
                partial(_too_few_can_open, table),
            )
    if math.isfinite(design.most_moved):
        yield setting("Max users moved", amount(design.most_moved), _any_may_move, _fewest_moved)
    if design.service_level:
        yield setting("Service level", f"{amount(100 * design.service_level)}%", _any_service, _best_service)
    sizes = network.shared.source_sizes
    if len(floored := np.unique(sizes.site[sizes.minimum > 0])):
        names = quoted([network.places[place] for place in network.shared.sources.place[floored]])
        cell = Finding("", "source", int(floored[0]), "Minimum")
        yield DesignLimit(
            f"the Minimums of the sizes of {names}",
            cell,
            without_size_minimums,
            lambda _network, _run: "Lower one, or add a smaller size.",
        )


def without_design_limits(network: Network) -> Network:
    return reduce(lambda eased, limit: limit.lift(eased), design_limits(network), network)


def design_causes(network: Network, run: Run) -> list[Finding]:
    """Nothing unless there is a plan without these limits."""
    limits = list(design_limits(network))
    if not limits or not _has_a_plan(without_design_limits(network), run):
        return []
    culprits = [limit for limit in limits if len(limits) == 1 or _has_a_plan(limit.lift(network), run)]
    if not culprits:
        names = listed([limit.name for limit in limits])
        message = f"No plan keeps {names}, though there is one without them. Ease more than one."
        return [replace(limits[0].cell, message=message)]
    return [
        replace(limit.cell, message=f"No plan keeps {limit.name}. {limit.remedy(network, run)}") for limit in culprits
    ]


def _has_a_plan(network: Network, run: Run) -> bool:
    return auto.solve(Instance(_costless(network)), _trial(run).aside(ANY_PLAN)).solution is not None


def _trial(run: Run) -> Run:
    return run.for_seconds(_SHARE_OF_TIME_FOR_A_TRIAL * run.seconds_left)


def _costless(network: Network) -> Network:
    """With the same plans. Under a Budget, costs decide which those are."""
    if math.isfinite(network.budget):
        return network
    free = without_costs(network)
    if network.objective.demand_is_ceiling:
        free = free.with_layers(lambda layer: layer.with_columns("users", shortage_cost=0))
    return replace(free, objective=LEAST_COST)


def _with_count(network: Network, table: SiteTable, least: int, most: float) -> Network:
    """The count stays limited, so that a site is still free of its Minimum if it closes."""
    count = replace(network.design.open_count(table), least=least, most=min(most, len(network.shared.sites(table))))
    return replace(network, design=network.design.with_open_count(table, count))


def _any_may_open(table: SiteTable, network: Network) -> Network:
    return _with_count(network, table, network.design.open_count(table).least, math.inf)


def _any_may_close(table: SiteTable, network: Network) -> Network:
    return _with_count(network, table, 0, network.design.open_count(table).most)


def _any_may_move(network: Network) -> Network:
    return replace(network, design=replace(network.design, most_moved=math.inf))


def _any_service(network: Network) -> Network:
    return replace(network, design=replace(network.design, service_level=0.0))


def _fewest_open(table: SiteTable, network: Network, run: Run) -> str:
    free = _costless(_any_may_open(table, network))
    return _fewest(replace(free, shared=free.shared.with_columns(table, fixed_cost=1)), OPENING_PAYMENTS[table], run)


def _fewest_moved(network: Network, run: Run) -> str:
    free = _costless(_any_may_move(network))
    return _fewest(
        free.with_layers(lambda layer: layer.with_columns("users", switching_cost=1)), Payment.SWITCHING, run
    )


def _fewest(priced: Network, kind: Payment, run: Run) -> str:
    """`priced` pays 1 for each line of this kind."""
    found = Found(None, -math.inf) if priced.objective == MOST_FLOW else auto.solve(Instance(priced), _trial(run))
    if found.solution is None:
        return "Raise it."
    count = len(ledger_of(priced, found.solution.tidied()).lines(kind))
    if found.bound > count - 1 / 2:
        return f"Raise it to {count:,}, the least that works."
    return f"Raise it: there is a plan with {count:,}."


def _too_few_can_open(table: SiteTable, network: Network, _run: Run) -> str:
    allowed = int((~network.shared.sites(table).excluded).sum())
    if allowed < network.design.open_count(table).least:
        return f"The model has {counted(allowed, table[:-1])} that may open. Lower it."
    return "An open site must reach its Minimum. Lower one or the other."


def _best_service(network: Network, run: Run) -> str:
    remedy = "Lower it, or raise the Service distance."
    if math.isfinite(network.budget):
        return remedy
    program = Instance(_costless(network)).program
    is_service = program.where_kind(lambda kind: kind.title == SERVICE.title)
    limits = program.limits.changed(under_price=np.where(is_service, 1.0, program.limits.under_price))
    reached = solve_program(replace(program, limits=limits), _trial(run))
    if reached.loading is None:
        return remedy
    demand = network.all_demands.sum()
    share = near_demand(Audit(network, solution_of(program, reached.loading))) / demand
    # Rounded down, so that the figure can be typed in.
    percent = amount(math.floor(10_000 * share + BOUND_SLACK) / 100)
    is_proven = network.design.service_level - reached.bound / demand <= share + BOUND_SLACK
    fact = f"At most {percent}% of demand can" if is_proven else f"In the best plan found, {percent}% of demand can"
    return (
        f"{fact} be served from within the Service distance of {amount(network.design.service_distance)} km. {remedy}"
    )
