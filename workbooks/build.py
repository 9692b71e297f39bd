"""Rebuilds the example workbooks: `python -m workbooks.build`. Every name and number in them is invented."""

import sys
from pathlib import Path

from workbooks.design import depots
from workbooks.fuels import blend, fuel
from workbooks.one_product import bulk_freight, network, pipeline, season
from workbooks.several_products import products, road_budget


def build_all(folder: Path) -> None:
    for build in (fuel, blend, depots, network, season, bulk_freight, pipeline, products, road_budget):
        build(folder / f"{build.__name__.replace('_', '-')}.xlsx")


if __name__ == "__main__":
    build_all(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)
