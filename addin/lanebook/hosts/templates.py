"""The example workbooks that `lanebook new` and the ribbon start from."""

from pathlib import Path

TEMPLATES = {
    "fuel": "Fuel allocation: one source for each user",
    "blend": "Coal blend: heat values, sulphur and ash",
    "depots": "Depots: which sites, how many and how large",
    "network": "Network: plants, depots and arc capacities",
    "season": "Heating season: periods, transit times and storage",
    "bulk-freight": "Bulk freight: discounts by the tonne, and routes to open",
    "pipeline": "Pipeline: which links to build",
    "products": "Several products: shared capacity and constraints",
    "road-budget": "Road budget: the most traffic, with turns",
}


def template_path(name: str) -> Path:
    """In the installed package, or else in a checkout."""
    package = Path(__file__).parents[1]
    installed = package / "workbooks" / f"{name}.xlsx"
    return installed if installed.exists() else package.parents[1] / "workbooks" / f"{name}.xlsx"
