"""Random problems in random layouts and spellings give the clean file's plan."""

import random

from hypothesis import example, given, settings

from tests.support.books import beside, flows_of, shifted, solved, transposed
from tests.support.networks import seeds

NAMES = [
    "Tartu",
    "Pärnu",
    "Нарва",
    "New York",
    "007",
    "NA",
    "1-2",
    "=cmd",
    "@x",
    "Site 4",
    "Õismäe 🚚",
    "St. Paul",
    "B&Q",
    "O'Hare",
    "Kunda",
    "Lyon",
]


class Planner:
    """Types one problem in a manner of their own."""

    def __init__(self, seed):
        self.random = dice = random.Random(seed)
        names = dice.sample(NAMES, dice.randint(4, 10))
        cut = dice.randint(2, len(names) - 2)
        self.sources, self.users = names[:cut], names[cut:]
        self.demand = [dice.randint(1, 3000) + 0.5 for _ in self.users]
        self.capacity = [round(sum(self.demand) * dice.uniform(0.6, 1.2)) + 0.25 for _ in self.sources]
        # Distinct costs to many digits, so that only one plan is the cheapest.
        self.cost = [[round(dice.uniform(1, 90), 4) + 0.00001 for _ in self.users] for _ in self.sources]
        self.style = dice.choice(
            [float, float, "{:,.5f}".format, lambda value: f"{value:,.5f}".replace(",", " ").replace(".", ",")]
        )

    def clean(self):
        return {
            "Sources": [["Source", "Capacity"], *map(list, zip(self.sources, self.capacity, strict=True))],
            "Users": [["User", "Demand"], *map(list, zip(self.users, self.demand, strict=True))],
            "Costs": [
                [None, *self.users],
                *([source, *row] for source, row in zip(self.sources, self.cost, strict=True)),
            ],
        }

    def word(self, *spellings):
        word = self.random.choice(spellings)
        return self.random.choice([str, str.upper, str.lower, "{}:".format, " {} ".format])(word)

    def heading(self, *spellings):
        return self.word(*spellings).rstrip(": ") + self.random.choice(["", "", " (t)"])

    def mention(self, name):
        return self.random.choice([str, str, str.upper, "{} ".format, lambda text: text.replace(" ", "\u00a0")])(name)

    def listing(self, header, names, amounts):
        rows = [[name, self.style(amount)] for name, amount in zip(names, amounts, strict=True)]
        return [header, *rows, *[["Total", self.style(sum(amounts))]] * self.random.randint(0, 1)]

    def matrix(self):
        body = [
            [self.mention(source), *map(self.style, row)] for source, row in zip(self.sources, self.cost, strict=True)
        ]
        return [[None, *map(self.mention, self.users)], *body]

    def blocks(self):
        dice = self.random
        source_header = [self.word("Source", "Plant", "Supplier"), self.heading("Capacity", "Supply", "Available")]
        user_header = [self.word("User", "Customer", "Store"), self.heading("Demand", "Requirement", "Quantity")]
        arcs = [
            [self.word("From", "Origin"), self.word("To", "Destination"), self.word("Cost", "Unit cost", "unit_cost")]
        ]
        pairs = [
            (source, user, cost)
            for source, row in zip(self.sources, self.cost, strict=True)
            for user, cost in zip(self.users, row, strict=True)
        ]
        arcs += [
            [self.mention(source), self.mention(user), self.style(cost)]
            for source, user, cost in dice.sample(pairs, len(pairs))
        ]
        costs = dice.choice([("Lanes", arcs), ("Costs", self.matrix()), ("Costs", transposed(self.matrix()))])
        return {
            dice.choice(["Sources", "Plants", "suppliers"]): self.listing(source_header, self.sources, self.capacity),
            dice.choice(["Users", "Customers", "STORES"]): self.listing(user_header, self.users, self.demand),
            costs[0]: costs[1],
        }

    def tableau(self):
        rows = [[None, *self.users, self.heading("Supply", "Capacity")]]
        rows += [
            [source, *map(self.style, [*row, capacity])]
            for source, row, capacity in zip(self.sources, self.cost, self.capacity, strict=True)
        ]
        rows += [[self.heading("Demand", "Requirement"), *map(self.style, self.demand)]]
        answer = [
            [None, *self.users],
            [self.sources[0], *self.demand],
            *([source, *[0] * len(self.users)] for source in self.sources[1:]),
        ]
        turn = self.random.choice([list, transposed])
        return turn(rows) + [[], *turn(answer)] * self.random.randint(0, 1)

    def dressed(self, rows):
        dice = self.random
        title = dice.choice(
            [[], [["Plan for the winter"], []], [["Winter"], ["Draft of 3 March, not yet agreed with anyone"], []]]
        )
        note = dice.choice([[], [[], ["Note: without the new boiler"]]])
        return shifted([*title, *rows, *note], dice.randint(0, 4), dice.randint(0, 3))

    def messy(self):
        manner = self.random.choice(["sheets", "sheets", "stacked", "side by side", "tableau"])
        if manner == "sheets":
            return {name: self.dressed(rows) for name, rows in self.blocks().items()}
        blocks = self.random.sample(list(self.blocks().values()), 3)
        if manner == "stacked":
            return {
                "Model": self.dressed([row for block in blocks for row in [*block, *[[]] * self.random.randint(1, 3)]])
            }
        return {
            "Model": self.dressed(
                self.tableau() if manner == "tableau" else beside(*blocks, gap=self.random.randint(1, 2))
            )
        }


@settings(max_examples=max(300, settings().max_examples))
@given(seeds)
@example(505).via("a long title with the word agreed, above costs and an old answer")
def test_any_layout_gives_the_clean_plan(seed):
    planner = Planner(seed)
    clean, messy = solved(planner.clean()), solved(planner.messy())
    assert messy.status == clean.status == "optimal", messy.problems
    assert flows_of(messy) == flows_of(clean)
