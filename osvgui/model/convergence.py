"""A run's events, gathered into what it has found so far; and the curve that a plan keeps of them."""

import math
from dataclasses import dataclass, field

from osvgui.model.mission import Pair
from osvgui.model.objective import figure_kg
from osvgui.model.plan import Plan
from osvgui.model.progress import (
    BestSoFar,
    Bound,
    Event,
    LegSolved,
    LegSolving,
    SearchPoint,
    SolveStep,
    Stage,
    SwarmPoint,
)
from osvgui.model.schedule import routes


@dataclass(kw_only=True)
class SoFar:
    """What a run has reported."""

    stage: Stage | None = None
    swarm_curve: list[SwarmPoint] = field(default_factory=list)
    curve: list[SearchPoint] = field(default_factory=list)
    bound: Bound | None = None
    best: BestSoFar | None = None
    solving: dict[Pair, SolveStep] = field(default_factory=dict)  # the legs in hand, in the order begun
    solved: list[LegSolved] = field(default_factory=list)

    def add(self, event: Event) -> None:
        match event:
            case Stage():
                self.stage = event
            case SwarmPoint():
                self.swarm_curve.append(event)
                self.curve.append(_of_swarm(event))
            case BestSoFar():
                self.best = event
                if event.step != "swarm":
                    self._extend(SearchPoint(event.step, event.served, event.figure_kg))
            case Bound():
                self.bound = event
            case LegSolving(osv, satellite, step):
                before = self.solving.get((osv, satellite), step)
                # A solver that tries a second start goes through its steps again.
                share, ga_curve = max(step.share, before.share), step.ga_curve or before.ga_curve
                self.solving[osv, satellite] = SolveStep(step.name, share, ga_curve)
            case LegSolved():
                self.solving.pop((event.osv, event.satellite), None)
                self.solved.append(event)

    def go_on_from(self, stopped: "SoFar") -> None:
        self.swarm_curve, self.curve = [*stopped.swarm_curve], [*stopped.curve]
        self.bound, self.best = stopped.bound, stopped.best

    @property
    def share(self) -> float:
        """Of the stage that is done, counting the legs in hand by their steps; 0 if nothing is known."""
        if not (self.stage and self.stage.total):
            return 0.0
        return min((self.stage.done + sum(step.share for step in self.solving.values())) / self.stage.total, 1.0)

    @property
    def can_fly(self) -> bool:
        return bool(self.best and self.best.served)

    def _extend(self, point: SearchPoint) -> None:
        """A flown result that is reported again is still one point."""
        last = self.curve[-1] if self.curve else None
        if last and last[:2] == point[:2] and last.step == "flown" and math.isclose(last.figure_kg, point.figure_kg):
            self.curve.pop()
        self.curve.append(point)


def flown_result(plan: Plan) -> BestSoFar:
    draft = tuple(
        (osv, tuple(leg.satellite for leg in legs if leg.kind != "tow")) for osv, legs in routes(plan).items()
    )
    return BestSoFar("flown", plan.served, figure_kg(plan.mission.settings, plan), draft)


def curve_of(plan: Plan) -> tuple[SearchPoint, ...]:
    """A plan from an older file has no curve, but it has its swarm and its result."""
    flown = SearchPoint("flown", plan.served, figure_kg(plan.mission.settings, plan))
    return plan.curve or (*map(_of_swarm, plan.swarm_curve), flown)


def _of_swarm(point: SwarmPoint) -> SearchPoint:
    return SearchPoint("swarm", point.served, point.best_kg)
