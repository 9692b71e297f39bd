"""Questions of network design, against HiGHS and CP-SAT at equal time."""

import math
from dataclasses import dataclass

from tests.benchmarks.design_peers import StrongModel
from tests.benchmarks.measuring import Row, timed
from tests.support import sitings
from tests.support.networks import fuel, solved, whole

SECONDS = 30
EARLY = 5
SECONDS_FOR_A_PROOF = 60
GAP = 1e-4
JUST_OVER = 1.1

CASES = {
    "100 sites × 1,000 users": lambda: sitings.sites(100, 1000),
    "60 sites in two sizes × 600, with a service level": lambda: sitings.with_service_level(
        sitings.in_sizes(sitings.sites(60, 600)), 0.8
    ),
    "The best 20 of 400 towns": lambda: sitings.medians(400, 20).with_layers(_single),
    "The same with capacities": lambda: sitings.medians(400, 20, fill=0.9),
    "10 plants, 30 depots, 2,000 users": lambda: sitings.depots(10, 30, 2000, plants_may_close=True),
    "30 sites × 1,000 users × 12 months": lambda: sitings.by_month(sitings.sites(30, 1000)),
    "200 sources × 5,000 users": lambda: whole(fuel(200, 5000)),
}


def _single(layer):
    return layer.with_columns("users", single=True)


@dataclass(frozen=True)
class Costs:
    """Lanebook must not be dearer, even early. Within Gap of a proven plan, costs count as equal."""

    what: str
    plan: object
    highs: float
    cp_sat: float

    def show(self):
        cost = self.plan.cost
        early = min((step.value for step in self.plan.log if step.value and step.seconds <= EARLY), default=math.inf)
        met = early <= min(self.highs, self.cp_sat) * (1 + GAP * (self.plan.status == "optimal"))
        others = {f"at {EARLY} s": early, "HiGHS": self.highs, "CP-SAT": self.cp_sat}
        dearer = ", ".join(
            f"{who} {'no plan' if it == math.inf else f'{it / cost - 1:+.3%}'}" for who, it in others.items()
        )
        ours = f"gap {self.plan.gap:.3%} in {self.plan.log[-1].seconds:.1f} s"
        print(f"{self.what:58}{ours}; {dearer}  {'met' if met else 'MISSED'}", flush=True)
        return met


def measure():
    for seed in range(4):
        network = sitings.with_few_moves(fuel(15, 10_000, seed), 200)
        yield proven_sooner(f"15 × 10,000 with 200 moves, seed {seed}; HiGHS", network)
    yield proven_sooner("15 × 10,000 × 12 months; HiGHS", sitings.by_month(whole(fuel(15, 10_000))))
    for what, build in CASES.items():
        network = build()
        plan = solved(network, gap=GAP, time_limit=SECONDS)
        model = StrongModel(network)
        yield Costs(what, plan, model.by_highs(SECONDS)[1], model.by_cp_sat(SECONDS))


def proven_sooner(what, network, times=20):
    """HiGHS is stopped once it has taken just over `times` as long."""
    seconds, plan = timed(lambda: solved(network, gap=GAP, time_limit=SECONDS_FOR_A_PROOF))
    if plan.status != "optimal":
        return Row(f"{what.split(';')[0]}: the gap after {SECONDS_FOR_A_PROOF} s", 100 * plan.gap, 100 * GAP, 1, "%")
    allowed = JUST_OVER * times * seconds
    peer, _ = StrongModel(network).by_highs(allowed)
    return Row(what, seconds, min(peer, allowed), times, peer_was_stopped=peer >= allowed)
