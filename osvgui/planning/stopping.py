"""A search that is stopped still has a plan: its best so far, flown."""

import time
from dataclasses import replace
from threading import Event as Flag
from typing import Any

from osvgui.model.convergence import SoFar
from osvgui.model.errors import Cancelled
from osvgui.model.mission import Mission
from osvgui.model.plan import Plan
from osvgui.model.progress import Event, Stage
from osvgui.planning.planner import plan_mission


def fly_best(mission: Mission, so_far: SoFar, **options: Any) -> Plan:
    """The plan keeps the stopped run's curve. Given that run's cache, it solves no leg twice."""
    assert so_far.best
    plan = plan_mission(mission, draft=so_far.best.draft, **options)
    return replace(plan, swarm_curve=tuple(so_far.swarm_curve), curve=(*so_far.curve, *plan.curve))


def plan_until(stop: Flag, mission: Mission, **options: Any) -> Plan:
    """Search until `stop` is set and there is something to fly, or else to the end."""
    started, so_far, options = time.perf_counter(), SoFar(), {"cache": {}, **options}

    def follow(event: Event) -> None:
        so_far.add(event)
        if isinstance(event, Stage) and stop.is_set() and so_far.can_fly:  # a stage is work still to do
            raise Cancelled

    try:
        return plan_mission(mission, progress=follow, **options)
    except Cancelled:
        return replace(fly_best(mission, so_far, **options), seconds=time.perf_counter() - started)
