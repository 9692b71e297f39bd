"""The settings."""

from dataclasses import replace

from lanebook.schema import measures
from lanebook.schema.columns import SOURCING
from lanebook.schema.design import DESIGN_SETTINGS, RATE_PER_KM
from lanebook.schema.fields import Field, Kind, Vocabulary, words
from lanebook.schema.sheets import SHEETS
from lanebook_solvers.algorithms.registry import ALGORITHMS

FORMAT = 1
"""The newest workbook format that this version reads."""

MODEL_SHEET = "Model sheet"
NO_MODEL = "none"

RANGE_SETTINGS = {name: f"{name} range" for name in SHEETS if name not in ("Settings", "Scenarios")}

SETTING_FIELDS = {
    setting.name: setting
    for setting in (
        Field(
            "Algorithm",
            Kind.CHOICE,
            "How to solve. auto suits every model.",
            words("Method"),
            "auto",
            choices=dict.fromkeys(ALGORITHMS, ()),
        ),
        Field(
            "Objective",
            Kind.CHOICE,
            "min cost: meet every demand. max flow: deliver the most that the Budget allows. "
            "max profit: serve what pays, at its Selling price.",
            (),
            "min cost",
            choices={
                "min cost": words("minimum cost, minimise cost, minimize cost, least cost, min"),
                "max flow": words("maximum flow, maximise flow, maximize flow, most flow"),
                "max profit": words("maximum profit, maximise profit, maximize profit, most profit"),
            },
        ),
        Field(
            "Sourcing",
            Kind.CHOICE,
            "single: one source or Group for each user. split: several may share a user.",
            (),
            "split",
            choices=SOURCING,
        ),
        Field(
            "Time limit",
            Kind.NUMBER,
            "Seconds. The best plan found by then is kept.",
            (),
            60,
            least=0,
            unlimited=True,
            measure=measures.SECONDS,
        ),
        Field(
            "Gap",
            Kind.NUMBER,
            "Stop once no plan can be cheaper by more than this share.",
            words("Tolerance, MIP gap"),
            1e-4,
            least=0,
            most=0.999,
            measure=measures.SHARE,
        ),
        Field(
            "Shortage cost",
            Kind.NUMBER,
            "The price per unit of unmet demand. Blank: all demand must be met.",
            least=0,
            unlimited=True,
            measure=measures.PRICE_OF_DEMAND,
        ),
        replace(RATE_PER_KM, help="Transport cost per unit and km, where an arc and its sender have no rate."),
        Field(
            "Road factor",
            Kind.NUMBER,
            "Road distance divided by great-circle distance.",
            words("Circuity, Detour factor"),
            1,
            least=0,
            measure=measures.SHARE,
        ),
        Field(
            "Max distance",
            Kind.NUMBER,
            "Arcs longer than this many road km are not used. Needs distances or coordinates.",
            words("Maximum distance"),
            least=0,
            unlimited=True,
            measure=measures.DISTANCE,
        ),
        *DESIGN_SETTINGS,
        Field(
            "Seed",
            Kind.WHOLE,
            "The same seed gives the same plan, unless the time limit or a long search for sites intervenes.",
            words("Random seed"),
            0,
            least=0,
            most=2**53,
        ),
        Field("Unit", Kind.TEXT, "The unit of the plan, and of all quantities that name none: t, MWh."),
        Field("Currency", Kind.TEXT, "The currency of the plan, and of all money that names none: EUR, $."),
        Field("First period", Kind.PERIOD, "Where the horizon starts. Blank: the first period named."),
        Field("Last period", Kind.PERIOD, "Where the horizon ends. Blank: the last period named."),
        Field(
            "Period length",
            Kind.CHOICE,
            "How long a period is. Blank: inferred, if the periods leave no doubt.",
            choices={
                "day": ("daily",),
                "week": ("weekly",),
                "month": ("monthly",),
                "quarter": ("quarterly",),
                "year": ("yearly", "annual"),
            },
        ),
        Field(
            "Decimal mark",
            Kind.CHOICE,
            "Settles whether text such as 1,234 has a decimal point or a decimal comma.",
            choices={"point": ("dot", "period"), "comma": ()},
        ),
        Field("Format", Kind.WHOLE, "The version of the workbook format. Leave it as it is.", (), FORMAT, least=1),
        Field(
            "Budget",
            Kind.NUMBER,
            "The most that a max flow plan may cost. Blank is no limit.",
            least=0,
            unlimited=True,
            measure=measures.MONEY_IN_TOTAL,
        ),
        Field(
            "Accuracy",
            Kind.NUMBER,
            "tran-ho stops once no plan can deliver more by this share.",
            (),
            0.1,
            least=0,
            measure=measures.SHARE,
        ),
        Field(
            "Ignore",
            Kind.TEXT,
            "Sheets and ranges that look like input but are not, with semicolons between: Old prices; Data!A20:F30.",
            words("Ignore range, Ignore sheet, Ignored"),
        ),
        Field(
            MODEL_SHEET,
            Kind.TEXT,
            f"The sheet whose saved Solver model is meant, if several have one. {NO_MODEL}: read only the tables.",
            words("Solver sheet"),
        ),
        *(
            Field(
                setting,
                Kind.TEXT,
                f"Where {name} is: a range such as Data!A1:D20, a sheet, an Excel table, or a CSV file in the "
                "workbook's folder.",
                (f"{name} file", *(() if SHEETS[name].sign else (name, f"{name} table", f"{name} sheet"))),
            )
            for name, setting in RANGE_SETTINGS.items()
        ),
    )
}
SETTING_NAMES = Vocabulary((setting.name, setting.spellings) for setting in SETTING_FIELDS.values())
