"""A network as algorithms get it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from lanebook_solvers.model.network import Network
from lanebook_solvers.model.result import Found
from lanebook_solvers.program.builder import Builder, Rule
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.rules import NO_DECISIONS, PASSING, RULES, SINGLE_SOURCING, STORAGE, TURNS


@dataclass(frozen=True, eq=False)
class Instance:
    network: Network
    rules: Sequence[Rule] = RULES
    known: Found | None = None
    """A plan and a bound to start from."""

    @cached_property
    def applying(self) -> frozenset[Rule]:
        return frozenset(rule for rule in self.rules if rule.applies(self.network))

    @cached_property
    def program(self) -> Program:
        """Compiled only when asked for: for the main job, that takes as long as the solve."""
        builder = Builder(self.network)
        for rule in self.rules:
            if rule in self.applying:
                builder.apply(rule)
        return builder.program()

    @property
    def is_direct(self) -> bool:
        """Whether every route is one arc."""
        return self.applying.isdisjoint({PASSING, STORAGE, TURNS})

    @property
    def is_linear(self) -> bool:
        if self.applying <= NO_DECISIONS:
            return True
        return SINGLE_SOURCING not in self.applying and self.program.is_linear

    def program_for_plans(self) -> Program:
        """Enough to lay a valid plan on. Offers are slow to list, and only tell apart the goods that pass a user."""
        return self._program_without_offers if self.is_direct and SINGLE_SOURCING in self.applying else self.program

    @cached_property
    def _program_without_offers(self) -> Program:
        return self.without(SINGLE_SOURCING).program

    def of(self, network: Network) -> "Instance":
        """Another network under the same rules."""
        return self if network is self.network else Instance(network, self.rules)

    def without(self, *rules: Rule) -> "Instance":
        if self.applying.isdisjoint(rules):
            return self
        return Instance(self.network, [rule for rule in self.rules if rule not in rules])

    def without_extras(self) -> "Instance":
        return self.without(*(rule for rule in self.rules if rule.is_extra))

    def knowing(self, known: Found) -> "Instance":
        other = replace(self, known=known)
        # What is known changes nothing that has been compiled.
        vars(other).update({name: value for name, value in vars(self).items() if name != "known"})
        return other
