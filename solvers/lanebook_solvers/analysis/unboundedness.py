"""Decides what an endless ray means: no best plan, or no plan at all, or a route that the Budget cannot open."""

import math

import numpy as np

from lanebook_solvers.algorithms.mip.narrowing import solve_program
from lanebook_solvers.algorithms.rays import Ray, endless_ray
from lanebook_solvers.analysis.paths import Start, routing_of
from lanebook_solvers.model.arrays import NONE, marked
from lanebook_solvers.model.findings import Finding
from lanebook_solvers.model.result import Found
from lanebook_solvers.model.run import ANY_PLAN, Run
from lanebook_solvers.model.wording import amount
from lanebook_solvers.program.mapping import found_of
from lanebook_solvers.program.program import Program, Reached

_MARGINS_OF_THE_CAP = (1, 1e2, 1e4)


def despite_a_ray(program: Program, ray: Ray, run: Run) -> Found | Finding:
    if not program.is_linear and program.where_kind(lambda kind: kind.counts_charges).any():
        return _within_the_budget(program, run)
    any_plan = solve_program(_capped(program.without_objective(), _MARGINS_OF_THE_CAP[-1]), run.aside(ANY_PLAN))
    if any_plan.loading is not None:
        return described(ray)
    return Found(None, math.inf if any_plan.bound == math.inf else -math.inf)


def _within_the_budget(program: Program, run: Run) -> Found | Finding:
    """The Budget may not pay for the fixed costs of an endless route. If it does, the best plan under a cap has one.

    Low caps come first, as a high one strains HiGHS's tolerances. A bound under a cap says nothing of plans above it.
    """
    best = None
    value = math.inf
    for margin in _MARGINS_OF_THE_CAP:
        reached = solve_program(_capped(program, margin), run.aside())
        if reached.loading is None:
            continue
        flow = reached.loading.flow(len(program.edges))
        unpaid = marked(program.gates.edge, len(flow)) & (flow == 0)
        if ray := endless_ray(program, run, ~unpaid):
            return described(ray)
        if program.objective @ flow < value:
            best = reached.loading
            value = float(program.objective @ flow)
    return found_of(program, Reached(best, math.inf if best is None and reached.bound == math.inf else -math.inf))


def _capped(program: Program, margin: float) -> Program:
    """With a ceiling on all that is delivered, far above every limit."""
    if program.is_linear:
        return program
    sizes = np.abs(np.append(program.limits.lower, program.limits.upper)) / np.tile(program.row_scale, 2)
    cap = margin * (sizes[np.isfinite(sizes)].sum() + 1)
    return program.with_limit((program.edges.commodity != NONE).astype(float), -np.inf, cap)


def described(ray: Ray) -> Finding:
    network = ray.program.network
    routing = routing_of(ray.program, ray.walk)
    route = routing.routes
    product = int(route.product[0])
    own = network.own_layers[product]
    is_circle = route.start[0] == Start.CIRCLE
    arcs = np.roll(routing.legs.arc, -int(routing.legs.arc.argmin())) if is_circle else routing.legs.arc
    start = own.arcs.tail[arcs[0]] if is_circle else route.place[0]
    moves = arcs[own.arcs.tail[arcs] != own.arcs.head[arcs]]
    stops = " → ".join(f'"{network.places[place]}"' for place in (start, *own.arcs.head[moves]))
    name = network.products[product].name
    goods = f' of "{name}"' if name else ""
    if network.objective.cost:
        way = f"round {stops}{network.when(int(route.begins[0]))}" if is_circle else f"along {stops}"
        # Where a cycle only uses goods up, it is their supply that pays.
        earnings = amount(ray.gain) if ray.gain > 0 else "money"
        endless = "the profit has no upper end" if network.objective.revenue else "the cost has no lower end"
        message = (
            f"Every unit{goods} sent {way} earns {earnings}, and nothing limits the quantity, so {endless}. "
            "Correct a cost on this route, or give it a Capacity."
        )
    else:
        message = (
            f"Nothing limits the quantity{goods} that can go along {stops}, so there is no most flow. "
            "Give the route a Capacity or the user a Demand, or set a Budget and give the route a cost."
        )
    if not len(arcs):
        return Finding(message, "place", int(start))
    cheapest = int(arcs[own.arcs.cost[arcs].argmin()])
    if network.objective.cost:
        return Finding(message, "arc", cheapest, "Cost", product=product)
    return Finding(message, "arc", cheapest, "Capacity")
