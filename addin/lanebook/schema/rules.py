"""The sheets of products, turns, constraints and scenarios."""

from dataclasses import replace

from lanebook.schema import measures
from lanebook.schema.columns import ARC, PERIOD, PRODUCT, SWITCHES, amount_column, name_column, price_column
from lanebook.schema.fields import Field, Kind, SheetSpec, words
from lanebook.schema.fuels import HEAT_VALUE

PRODUCTS = SheetSpec(
    "Products",
    "The goods that share the network.",
    (
        replace(PRODUCT, help="The product's name.", required=True),
        replace(
            amount_column(
                "Factor",
                measures.ANYTHING,
                "The units of a shared capacity that one unit takes.",
                words("Conversion factor"),
                1,
            ),
            least=1e-6,
        ).into("products", "factor"),
        replace(HEAT_VALUE, help="For its sources that give none, and for its demands with a From.").into(
            "products", "heat_value"
        ),
    ),
    sign="Product",
)
TURNS = SheetSpec(
    "Turns",
    "What it costs to go from one arc straight on to another. A turn that is not listed is free.",
    (
        name_column("From", "The place that goods come from.", required=True),
        name_column("Via", "The place where they turn.", words("Junction, At"), required=True),
        name_column("To", "The place that they go on to.", required=True),
        Field(
            "Cost",
            Kind.NUMBER,
            "Per unit that makes the turn; x bans it.",
            words("Turn cost, Unit cost"),
            required=True,
            bannable=True,
            measure=measures.PRICE,
        ),
        PRODUCT,
        *SWITCHES,
    ),
    sign="Via",
)
CONSTRAINTS = SheetSpec(
    "Constraints",
    "Your own rules. The rows with one name add up Weight × flow, and the sum must keep to the Limit.",
    (
        name_column("Constraint", "The rule's name, on each of its rows.", required=True),
        name_column("From", "Counts the flows that leave this place. Blank is any.", words("Origin")),
        name_column("To", "Counts the flows that reach this place. Blank is any.", words("Destination")),
        replace(ARC, help="Counts the arcs of this name. Blank is any."),
        replace(PRODUCT, help="Counts this product. Blank adds up all products."),
        replace(PERIOD, help="Counts what leaves in this period. Blank adds up all periods."),
        replace(
            price_column("Weight", measures.ANYTHING, "What each unit of flow counts for.", words("Coefficient")),
            default=1,
        ),
        Field(
            "Relation",
            Kind.CHOICE,
            "How the sum stands to the Limit. Give it on any one of the rule's rows.",
            words("Sense, Sign"),
            choices={
                "<=": words("≤, =<, <, at most, max"),
                ">=": words("≥, =>, >, at least, min"),
                "=": words("==, equal, exactly"),
            },
        ),
        replace(
            price_column(
                "Limit",
                measures.QUANTITY_IN_TOTAL,
                "Give it on any one of the rule's rows.",
                words("RHS, Right-hand side"),
            ),
            default=None,
        ),
        *SWITCHES,
    ),
    sign="Constraint",
)
SCENARIOS = SheetSpec(
    "Scenarios",
    "What-if changes to the other sheets. The rows with one name make one scenario.",
    (
        name_column("Scenario", "The scenario's name, on each of its rows.", required=True),
        name_column("Sheet", "The sheet to change, such as Sources or Settings.", words("Table"), required=True),
        name_column("Row", "The rows to change: a name, a Group, a product, or From → To. Blank is every row."),
        name_column("Column", "The column to change. The sheet need not have it yet.", words("Field"), required=True),
        Field(
            "Set to",
            Kind.TEXT,
            "The new value. Fill in only one of Set to, Multiply by and Add.",
            words("Set, New value"),
        ),
        Field(
            "Multiply by",
            Kind.NUMBER,
            "1.2 is a rise of 20%.",
            words("Multiply, Multiplier, Times"),
            measure=measures.SHARE,
        ),
        Field("Add", Kind.NUMBER, "An amount to add; it may be negative.", words("Plus"), measure=measures.ANYTHING),
    ),
    sign="Scenario",
)
