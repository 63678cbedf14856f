"""A mission as arrays by OSV and satellite, for every step of the planner."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from osvgui.allocation.goal import Goal
from osvgui.allocation.routing.network import Fleet
from osvgui.astro.forces.model import ForceModel
from osvgui.model.constants import Floats
from osvgui.model.mission import Mission, service_terms_s
from osvgui.model.orbit import Orbit
from osvgui.planning.execution import tasks
from osvgui.planning.execution.runner import Runner
from osvgui.transfer.method import TransferMethod
from osvgui.transfer.request import PairGrid, Request, Vehicle
from osvgui.transfer.result import Estimate
from osvgui.transfer.two_burn.method import TwoBurn

_PAIRS_A_TASK = 8000


class Context:
    def __init__(self, mission: Mission, runner: Runner) -> None:
        self.mission, self.settings, self.runner = mission, mission.settings, runner
        self.forces = ForceModel.of(self.settings)
        self.method: TransferMethod = TwoBurn.of(self.settings.solver)
        self.vehicles = [Vehicle.of(osv) for osv in mission.osvs]
        tanks = [(o.mass_kg, o.fuel_kg, o.reserve_kg, o.thrust_n, o.exhaust_velocity_m_s) for o in mission.osvs]
        self.fleet = Fleet(*np.array(tanks, dtype=float).T)
        self.terms = np.array([(*service_terms_s(one, self.settings), one.refuel_kg) for one in mission.satellites])
        columns: list[list[float]] = self.terms.T.tolist()
        self.earliest_s, self.latest_s, self.service_s, self.refuel_kg = columns
        self.tank_kg: Floats = self.fleet.fuel_kg[:, None] - self.terms[:, 3]
        self.spendable_kg: Floats = self.tank_kg - self.fleet.reserve_kg[:, None]

        osvs = {osv.name: index for index, osv in enumerate(mission.osvs)}
        satellites = {satellite.name: index for index, satellite in enumerate(mission.satellites)}
        self.allowed = np.tile(self.terms[:, 0] <= self.terms[:, 1], (len(osvs), 1))
        for osv, satellite in mission.forbidden:
            self.allowed[osvs[osv], satellites[satellite]] = False
        ranks = [-float(satellite.priority) for satellite in mission.satellites]
        for osv, satellite in mission.pinned:
            self.allowed[np.arange(len(osvs)) != osvs[osv], satellites[satellite]] = False
            ranks[satellites[satellite]] = -math.inf
        self.goal = Goal(self.settings.objective == "total-fuel", np.unique(ranks, return_inverse=True)[1])

    def request(self, osv: int, satellite: int, leave_at_s: float | None = None) -> Request:
        """Straight from the parking orbit, at the best time or at the one given."""
        return Request(
            self.mission.osvs[osv].orbit,
            self.mission.satellites[satellite].orbit,
            self.vehicles[osv],
            self.forces,
            float(leave_at_s or 0),
            self.latest_s[satellite],
            leave_at_s is not None,
            self.earliest_s[satellite],
            float(self.settings.floor_km),
        )

    def flight_job(self, request: Request, hint: Estimate | None = None) -> tasks.FlightJob:
        return tasks.FlightJob(request, hint, self.method, self.settings.seed)

    def lower_bounds_km_s(self, origins: list[Orbit]) -> Floats:
        """From each of these orbits to each satellite."""
        targets = tuple(satellite.orbit for satellite in self.mission.satellites)
        size = max(_PAIRS_A_TASK // len(targets), 1)
        parts = (tuple(origins[start : start + size]) for start in range(0, len(origins), size))
        jobs = [
            PairGrid(part, (self.vehicles[0],) * len(part), targets, tuple(self.latest_s), self.forces)
            for part in parts
        ]
        return np.vstack(self.runner.answers(tasks.bounds, jobs, "Bounding pairs"))

    @cached_property
    def least_kg(self) -> Floats:
        """A lower bound on the fuel for each OSV to fly straight to each satellite."""
        bounds_km_s = self.lower_bounds_km_s([osv.orbit for osv in self.mission.osvs])
        return -self.fleet.mass_kg[:, None] * np.expm1(-1e3 * bounds_km_s / self.fleet.exhaust_m_s[:, None])

    @cached_property
    def hopeful(self) -> NDArray[np.bool_]:
        """The pairs that neither a ban nor the bound rules out."""
        return self.allowed & (self.least_kg <= self.spendable_kg)
