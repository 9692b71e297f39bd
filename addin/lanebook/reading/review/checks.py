"""The checks, in the order in which they speak."""

from lanebook.problems import Problems
from lanebook.reading.model import Model
from lanebook.reading.review import (
    holes,
    no_effect,
    odd_coordinates,
    odd_demands,
    odd_design,
    odd_fuels,
    odd_periods,
    odd_places,
)

_CHECKS = (
    no_effect.rates,
    odd_periods.time_without_periods,
    no_effect.curves,
    odd_periods.lone_period,
    odd_places.stock_of_closed_sources,
    odd_places.sources_without_arcs,
    odd_places.idle_hubs,
    odd_places.hubs_out_of_reach,
    odd_places.shared_names,
    no_effect.accuracy,
    no_effect.terms_of_other_objective,
    odd_demands.without_product,
    odd_demands.without_origin,
    odd_demands.pairs,
    odd_demands.lone_products,
    odd_periods.late_constraints,
    holes.in_timetable,
    holes.in_demands,
    holes.timetable_without_demand,
    odd_coordinates.towns,
    odd_coordinates.coordinates,
    odd_coordinates.road_factor,
    odd_design.open_counts,
    odd_design.moves,
    odd_design.service,
    odd_design.direct_delivery,
    odd_design.unpriced_distances,
    odd_design.distances,
    odd_fuels.heat_values,
    odd_fuels.attributes,
    odd_fuels.selling_prices,
    odd_fuels.stock,
)


def review(model: Model, problems: Problems) -> None:
    for check in _CHECKS:
        check(model, problems)
