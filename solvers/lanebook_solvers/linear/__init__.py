"""Networks whose costs are all per unit: minimum-cost flow."""
