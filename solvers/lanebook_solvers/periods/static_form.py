"""Any network as the static one that algorithms solve, with the way back."""

from dataclasses import replace

from lanebook_solvers.network import Network
from lanebook_solvers.periods.expansion import Expansion
from lanebook_solvers.periods.pruning import Pruning
from lanebook_solvers.plan import Finding, Solution
from lanebook_solvers.run import Run
from lanebook_solvers.wording import counted


class StaticForm:
    def __init__(self, network: Network, run: Run, *, prune: bool = True) -> None:
        self._expansion = Expansion(network) if network.timeline else None
        self.network = self._expansion.static if self._expansion else network
        self._pruning = Pruning(self.network) if self._expansion and prune else None
        if self._pruning:
            made, kept = len(self.network.arcs), len(self._pruning.kept)
            self.network = self._pruning.pruned
            dropped = f"dropped {made - kept:,} ({1 - kept / max(made, 1):.1%}) that no plan could use"
            size = f"{counted(network.period_count, 'period')} into {counted(made, 'arc')}"
            run.record("Periods", f"Expanded {size}, and {dropped}")

    def solution(self, static: Solution) -> Solution:
        static = self._pruning.restore(static) if self._pruning else static
        return self._expansion.fold(static) if self._expansion else static

    def findings(self, static: tuple[Finding, ...]) -> tuple[Finding, ...]:
        return tuple(map(self._finding, static))

    def _finding(self, finding: Finding) -> Finding:
        if self._pruning and finding.about == "arc":
            finding = replace(finding, row=int(self._pruning.kept[finding.row]))
        return self._expansion.fold_finding(finding) if self._expansion else finding
