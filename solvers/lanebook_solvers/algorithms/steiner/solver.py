"""The algorithm `steiner`: a shortest path, a minimum arborescence or a directed Steiner tree, as the data require."""

import math
from dataclasses import dataclass

from lanebook_solvers.algorithms.concave.best import Best
from lanebook_solvers.algorithms.concave.pricing import Pricing
from lanebook_solvers.algorithms.concave.race import race
from lanebook_solvers.algorithms.flow.expansion import expanded
from lanebook_solvers.algorithms.mip.following import MOST_COLUMNS
from lanebook_solvers.algorithms.steiner import recognition
from lanebook_solvers.algorithms.steiner.trees import SteinerTrees
from lanebook_solvers.model.result import Found
from lanebook_solvers.model.run import Run
from lanebook_solvers.program.instance import Instance

_REGROWTHS_PER_USER = 25
_FIRST_REGROWTHS = 60
_OWN_REGROWTHS = 500


@dataclass(frozen=True)
class TreeSearch:
    """A large tree gets a set number of attempts, unless the search is to go on `to_the_limit` of time."""

    to_the_limit: bool

    def objection(self, instance: Instance) -> str | None:
        return recognition.objection(instance)

    def solve(self, instance: Instance, run: Run) -> Found:
        program = expanded(recognition.with_users_split(instance), run)
        best = Best(Pricing(program), run)
        trees = SteinerTrees(best)
        if not trees.exist:
            return Found(None, math.inf)
        if trees.solve_special_case():
            return best.found
        trees.bound_and_start()
        will_race = self.to_the_limit or len(trees.terminals) * len(trees.edges) <= MOST_COLUMNS
        regrowths = _FIRST_REGROWTHS if will_race else _REGROWTHS_PER_USER * len(trees.terminals)
        for _ in range(regrowths):
            if best.finished:
                break
            trees.improve()
        if best.finished or not will_race:
            return best.found
        return race(best, trees.usable_edges(), trees.improve, _OWN_REGROWTHS)
