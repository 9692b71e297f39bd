"""Small workbooks of network design, whose answers can be worked out by hand."""

from tests.support.books import settings

# Three towns of 10 t. The cheapest way serves each from its neighbour, for 60.
SOURCES = [["Source", "Capacity"], ["North", 20], ["Mid", 20], ["South", 20]]
USERS = [["User", "Demand"], ["Ash", 10], ["Elm", 10], ["Oak", 10]]
COSTS = [[None, "Ash", "Elm", "Oak"], ["North", 1, 5, 9], ["Mid", 6, 2, 6], ["South", 9, 5, 3]]
DISTANCES = [[None, "Ash", "Elm", "Oak"], ["North", 10, 50, 90], ["Mid", 60, 20, 60], ["South", 90, 50, 30]]
TODAY = [[*USERS[0], "Current source"], ["Ash", 10, "Mid"], ["Elm", 10, "Mid"], ["Oak", 10, "North"]]
SIZES = [
    ["Source", "Size", "Capacity", "Unit cost", "Fixed cost"],
    ["North", "small", 5, 1, 2],
    ["North", "large", 20, 0, 25],
    ["Mid", None, 20, 0, 0],
    ["South", None, 20, 0, 0],
]

KM_A_DEGREE = 111.19508
ON_THE_EQUATOR = {
    "Sources": [["Source", "Latitude", "Longitude", "Rate per km"], ["Works", 0, 10, 0.1]],
    "Hubs": [["Hub", "Latitude", "Longitude", "Rate per km"], ["Near", 0, 11, 0.05], ["Far", 0, 13, 0.02]],
    "Users": [["User", "Demand", "Latitude", "Longitude"], ["First", 1, 0, 10.5], ["Last", 1, 0, 14]],
}


def towns(sheets=None, **values):
    """`sheets` replace others, and None removes one. The rest are settings."""
    book = {"Sources": SOURCES, "Users": USERS, "Costs": COSTS, "Settings": settings(**values)} | (sheets or {})
    return {name: rows for name, rows in book.items() if rows is not None}


def as_list(matrix, title):
    return [["From", "To", title]] + [
        [row[0], user, value] for row in matrix[1:] for user, value in zip(matrix[0][1:], row[1:], strict=True)
    ]
