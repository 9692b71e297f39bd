"""The program that the methods for one flow work on."""

from lanebook_solvers.model.run import Run
from lanebook_solvers.model.wording import counted
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.pruning import pruned


def several_commodities(instance: Instance) -> str | None:
    """An objection."""
    network = instance.network
    if len(network.products) > 1 or len(network.pairs):
        return "several products or origins"
    return "sources that differ in Heat value" if network.own_layers[0].grade.any() else None


def expanded(instance: Instance, run: Run) -> Program:
    """Over periods, without the copies that no plan could use."""
    program = instance.program
    if instance.network.period_count == 1:
        return program
    useful = pruned(program)
    made = len(program.edges)
    dropped = made - len(useful.edges)
    size = f"{counted(instance.network.period_count, 'period')} into {counted(made, 'arc')}"
    run.record(
        "Periods", f"Expanded {size}, and dropped {dropped:,} ({dropped / max(made, 1):.1%}) that no plan could use"
    )
    return useful
