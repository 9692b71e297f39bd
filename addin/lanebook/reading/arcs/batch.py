"""The arcs that one table gives, before any limit or product is laid over them."""

from collections.abc import Callable
from dataclasses import dataclass

from lanebook.cells import size_limits
from lanebook.cells.grids import Address
from lanebook.problems import InputError
from lanebook_solvers.model.arrays import Flags, Ints
from lanebook_solvers.model.tables import Arcs


@dataclass(frozen=True)
class ArcBatch:
    arcs: Arcs
    """Their ends, twins, costs and stated distances, and which are barred."""
    cell: Callable[[int, str], Address | str]
    """An arc's cell in a column."""
    names: list[str] | None = None
    same_both_ways: Flags | None = None
    """Of a list only: where the twin's cost follows this arc's."""
    rated_at: Ints | None = None
    """The place whose Rate per km priced an arc, or NONE."""

    @property
    def is_list(self) -> bool:
        return self.same_both_ways is not None


def check_size(arcs: int, where: Address | str) -> None:
    if arcs > size_limits.ARCS:
        message = (
            f"The model would have {arcs:,} arcs, counting each period, and the limit is {size_limits.ARCS:,}. "
            "Use fewer places or longer periods."
        )
        raise InputError(where, message)
