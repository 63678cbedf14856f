"""Plan random legs that are known to be feasible, and fly each result again with the tests' own integrator."""

import argparse
import math
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from osvgui import Mission, Osv, Satellite, Settings
from osvgui.planning.planner import plan_mission
from tests.feasible_legs import feasible_leg
from tests.long_oracle import long_faults

SEEDS = 3
SPARE = 1.02


class Trial(NamedTuple):
    number: int
    fuel_kg: list  # for each seed; infinite if not served
    witness_kg: float
    burns: int
    faults: list
    served_on_little: bool
    seconds: float
    reason: str


def mission_of(request, max_burns):
    mass_kg, thrust_n, exhaust_m_s = request.vehicle
    engine = {"thrust_n": thrust_n, "exhaust_velocity_m_s": exhaust_m_s}
    osv = Osv("OSV", request.origin, mass_kg=mass_kg, fuel_kg=0.95 * mass_kg, reserve_kg=0, **engine)
    dynamics = "two-body" if request.forces.keplerian else "j2"
    settings = Settings(hours=request.close_s / 3600, service_hours=0, dynamics=dynamics, max_burns=max_burns)
    return Mission((osv,), (Satellite("Satellite", request.target),), settings)


def trial(number, max_burns, longest_h):
    """For two burns, the programme that makes the leg feasible has two as well."""
    _, request, witness_km_s = feasible_leg(number, longest_h, 2 if max_burns == 2 else None)
    mission, cache, started = mission_of(request, max_burns), {}, time.process_time()
    plan = plan_mission(mission, cache=cache)
    seconds, witness_kg = time.process_time() - started, request.vehicle.fuel_kg(witness_km_s)
    others = [replace(mission, settings=replace(mission.settings, seed=seed)) for seed in range(1, SEEDS)]
    plans = [plan, *(plan_mission(other, cache=cache) for other in others)]
    fuel_kg = [one.total_fuel_kg if one.legs else math.inf for one in plans]
    if not plan.legs:
        return Trial(number, fuel_kg, witness_kg, 0, [], False, seconds, plan.unserved[0].reason)
    (leg,) = plan.legs
    tank = replace(mission.osvs[0], fuel_kg=min(SPARE * leg.fuel_used_kg, mission.osvs[0].fuel_kg))
    served = bool(plan_mission(replace(mission, osvs=(tank,)), cache=cache).legs)
    faults = long_faults(request, leg.burns, leg.arrive_s, leg.fuel_used_kg)
    return Trial(number, fuel_kg, witness_kg, len(leg.burns), faults, served, seconds, "")


def main(pairs, first, max_burns, longest_hours, workers):
    run = partial(trial, max_burns=max_burns if max_burns == "any" else int(max_burns), longest_h=longest_hours)
    trials = []
    with ProcessPoolExecutor(workers) as pool:
        for one in pool.map(run, range(first, first + pairs)):
            trials.append(one)
            if one.reason or one.faults or not one.served_on_little or one.fuel_kg[0] > one.witness_kg:
                print(f"  {one}", flush=True)
    solved = [one for one in trials if not one.reason]
    spreads = [max(one.fuel_kg) / min(one.fuel_kg) - 1 for one in trials if 0 < min(one.fuel_kg) < math.inf]
    seconds, burns = [one.seconds for one in trials], [one.burns for one in solved]
    print(f"Solved {len(solved)} of {pairs}; false {sum(bool(one.faults) for one in solved)}")
    print(f"Dearer than the programme that made the leg: {sum(one.fuel_kg[0] > one.witness_kg for one in solved)}")
    print(f"{SEEDS} seeds over 1 % apart: {sum(spread > 0.01 for spread in spreads)}; at most {max(spreads):.2%}")
    print(f"Served with 2 % of fuel to spare: {sum(one.served_on_little for one in solved)} of {len(solved)}")
    print(f"Burns: median {np.median(burns):.0f}, most {max(burns)}")
    print(f"CPU seconds a leg: median {np.median(seconds):.2f}, mean {np.mean(seconds):.2f}, most {max(seconds):.0f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pairs", type=int, default=300)
    parser.add_argument("--first", type=int, default=0, help="the number of the first leg, which seeds it")
    parser.add_argument("--max-burns", default="any")
    parser.add_argument("--longest-hours", type=float, default=2160.0)
    parser.add_argument("--workers", type=int)
    main(**vars(parser.parse_args()))
