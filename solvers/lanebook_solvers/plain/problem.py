"""The model, and its form for the engine."""

from dataclasses import dataclass, replace

import numpy as np

from lanebook_solvers.engines.linear_model import LinearModel
from lanebook_solvers.model.arrays import Flags, Floats, Ints, greatest, least, totals

LARGEST_WEIGHT = 1e15
"""HiGHS refuses a model with one so large."""
_EASY_SIZES = 1.0, 1000.0


@dataclass(frozen=True, eq=False)
class PlainProblem:
    """The objective is `constant + weights·x`. Each row is the sum of its terms, each a weight times a column."""

    maximise: bool
    weights: Floats
    constant: float
    lower: Floats
    upper: Floats
    whole: Flags
    row_lower: Floats
    row_upper: Floats
    term_row: Ints
    term_column: Ints
    term_weight: Floats

    @property
    def sense(self) -> int:
        """The objective times this is what is lowered."""
        return -1 if self.maximise else 1

    @property
    def row_count(self) -> int:
        return len(self.row_lower)

    def turnover(self, values: Floats) -> Floats:
        """By row: the sum of its terms without their signs."""
        return totals(self.term_row, np.abs(self.term_weight * values[self.term_column]), self.row_count)

    def without_objective(self) -> "PlainProblem":
        return replace(self, weights=np.zeros_like(self.weights), constant=0.0)

    def with_fractions(self) -> "PlainProblem":
        return replace(self, whole=np.zeros_like(self.whole))

    def with_only(self, rows: Ints) -> "PlainProblem":
        """`rows` are in rising order."""
        kept = np.isin(self.term_row, rows)
        return replace(
            self,
            row_lower=self.row_lower[rows],
            row_upper=self.row_upper[rows],
            term_row=np.searchsorted(rows, self.term_row[kept]),
            term_column=self.term_column[kept],
            term_weight=self.term_weight[kept],
        )

    def for_engine(self) -> LinearModel:
        model = LinearModel(self.sense * self.constant)
        units = np.where(self.whole, 1.0, self._quantity_unit())
        row_units = self._row_units(self.term_weight * units[self.term_column])
        model.add_columns(self.sense * self.weights, self.lower, self.upper, whole=self.whole, unit=units)
        model.add_rows(self.row_count, self.row_lower, self.row_upper, unit=row_units)
        model.add_terms(self.term_row, self.term_column, self.term_weight)
        return model

    def _quantity_unit(self) -> float:
        """HiGHS's tolerance is absolute. Among millions it is less than rounding, and a balanced model would fail."""
        # Only limits that zero does not meet tell the size of the answer. A ceiling may stand for no limit at all.
        needed = np.maximum(np.maximum(self.row_lower, -self.row_upper), 0)
        sizes = needed / self._row_units(self.term_weight)
        if not sizes.any():
            return 1.0
        usual = np.quantile(sizes[sizes > 0], 0.5, method="lower")
        return float(2.0 ** np.round(np.log2(usual / np.clip(usual, *_EASY_SIZES))))

    def _row_units(self, weights: Floats) -> Floats:
        """A power of two midway between a row's least and greatest weight, since HiGHS drops those under 1e-9."""
        sizes = np.log2(np.abs(weights), where=weights != 0, out=np.zeros(len(weights)))
        lowest = least(self.term_row, sizes, self.row_count)
        highest = greatest(self.term_row, sizes, self.row_count)
        has_terms = np.isfinite(lowest)
        units = np.ones(self.row_count)
        units[has_terms] = 2.0 ** np.round((lowest[has_terms] + highest[has_terms]) / 2)
        return units
