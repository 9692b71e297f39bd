"""A small fuel model. Delivered, a GJ costs 2.2 as coal and 2.8 as wood, so Town burns 44 t of coal for 2,420."""

from tests.support.books import settings, with_column

SOURCES = [["Source", "Unit cost", "Heat value (GJ/t)"], ["Coal", 50, 25], ["Wood", 24, 10]]
USERS = [["User", "Demand (GJ)"], ["Town", 1100]]
ARCS = [["From", "To", "Cost"], ["Coal", "Town", 5], ["Wood", "Town", 4]]
CARBON = with_column(SOURCES, "CO2 (t/t)", 2.5, 0)
SULPHUR = with_column(SOURCES, "Sulphur (%)", 2, 0)
TWO_PERIODS = settings(First_period=1, Last_period=2)
FOR_PROFIT = settings(Objective="max profit")


def fuels(**changes):
    return {"Sources": SOURCES, "Users": USERS, "Arcs": ARCS} | changes


def attribute(*row):
    return [["Attribute", "Price", "Limit"], list(row)]


def town(**columns):
    """Users, with further columns."""
    return [[*USERS[0], *(title.replace("_", " ") for title in columns)], [*USERS[1], *columns.values()]]


def blended(title="Max Sulphur (%)", limit=0.5, **changes):
    """At most 0.5% takes three tonnes of wood to one of coal: 60 t and 20 t, for 2,780."""
    users = with_column(USERS, title, limit)
    return fuels(Sources=SULPHUR, Users=users, Attributes=attribute("Sulphur")) | changes
