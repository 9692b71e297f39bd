"""From a plan on a program's edges to one in the network's terms, and back."""

import numpy as np

from lanebook_solvers.model.arrays import NONE, Ints, distinct, joined, looked_up, totals
from lanebook_solvers.model.result import Found
from lanebook_solvers.model.solution import Quantities, Solution, Turning
from lanebook_solvers.program.program import Program, Reached
from lanebook_solvers.program.tables import Loading, Step
from lanebook_solvers.program.within_places import implied_by


def found_of(program: Program, reached: Reached) -> Found:
    solution = None if reached.loading is None else solution_of(program, reached.loading)
    return Found(solution, reached.bound, reached.prices, reached.certificate)


def solution_of(program: Program, loading: Loading) -> Solution:
    kinds = len(program.commodities)
    cells, cell = distinct(loading.edge * kinds + loading.commodity)
    edge, commodity = np.divmod(cells, kinds)
    edges = program.edges.take(edge)
    quantity = totals(cell, loading.quantity, len(cells))
    goods = program.commodities.take(commodity)
    moved = Quantities(edges.row, quantity, edges.period, edges.product, goods.origin, goods.grade)
    turning = Turning(edges.came_by, quantity, edges.period, edges.product, goods.origin, goods.grade, edges.goes_by)
    return Solution(
        flow=moved.take(edges.step == Step.JOURNEY),
        supply=moved.take(edges.step == Step.SUPPLY),
        served=moved.take(edges.step == Step.SERVE),
        stock=moved.take(edges.step == Step.HOLD),
        turning=turning.take(edges.step == Step.TURN),
    )


def loading_of(program: Program, solution: Solution) -> Loading:
    """What the program has no edge for is left out."""
    stated = joined(
        _on_edges(program, Step.JOURNEY, solution.flow),
        _on_edges(program, Step.SUPPLY, solution.supply),
        _on_edges(program, Step.SERVE, solution.served),
        _on_edges(program, Step.HOLD, solution.stock),
        _on_edges(program, Step.TURN, solution.turning),
        _first_and_last_stock(program, solution.stock),
    )
    return joined(stated, implied_by(program, stated))


def _commodities(program: Program, product: Ints, origin: Ints | int, grade: Ints) -> Ints:
    kinds = program.commodities
    if len(kinds) == 1:
        return np.zeros(len(product), np.intp)
    places = len(program.network.places)

    def keys(product: Ints, origin: Ints | int, grade: Ints) -> Ints:
        return np.asarray(2 * places * product + np.where(origin == NONE, grade, places + origin))

    return looked_up(keys(kinds.product, kinds.origin, kinds.grade), keys(product, origin, grade))


def _on_edges(program: Program, step: Step, part: Quantities) -> Loading:
    network = program.network
    numbers = np.flatnonzero(program.edges.step == step) if len(part) else part.row
    edges = program.edges.take(numbers)
    commodity = _commodities(program, part.product, part.origin, part.grade)
    arc_count = len(network.shared.arcs)
    width = max(arc_count, len(network.places))

    def keys(goods: Ints, period: Ints, row: Ints) -> Ints:
        return (goods * network.period_count + period) * width + row

    if isinstance(part, Turning):
        known = keys(edges.product, edges.period, edges.came_by) * arc_count + edges.goes_by
        wanted = keys(part.product, part.period, part.row) * arc_count + part.onward
    elif step == Step.SERVE:
        known = keys(edges.commodity, edges.period, edges.row)
        wanted = keys(commodity, part.period, part.row)
    else:
        known = keys(edges.product, edges.period, edges.row)
        wanted = keys(part.product, part.period, part.row)
    found = looked_up(known, wanted)
    exists = found != NONE
    return Loading(numbers[found[exists]], part.quantity[exists], commodity[exists])


def _first_and_last_stock(program: Program, stock: Quantities) -> Loading:
    network = program.network
    edges = program.edges
    brought = np.flatnonzero(edges.step == Step.INITIAL_STOCK)
    initial = np.array([own.stores.initial_stock for own in network.own_layers])
    owner = looked_up(program.commodities.root, edges.tail[brought])
    left = np.flatnonzero(edges.step == Step.LEAVE_IN_STOCK)
    last = stock.take(stock.period == network.period_count - 1)
    final = totals(_commodities(program, last.product, NONE, last.grade), last.quantity, len(program.commodities))
    quantity = np.append(initial[edges.product[brought], edges.row[brought]], final[edges.commodity[left]])
    return Loading(np.append(brought, left), quantity, np.append(owner, edges.commodity[left])).take(quantity > 0)
