"""A plan's table of pairs, and the words that explain why a pair was or was not flown."""

import numpy as np

from osvgui.model.plan import Basis, Plan

_SIGNS = {Basis.BOUND: "≥ ", Basis.IMPULSIVE: "≈ ", Basis.FINITE: "", Basis.ESTIMATE: "~ "}
_BASES = {
    Basis.BOUND: "a lower bound; the pair could not matter, so it was not solved",
    Basis.IMPULSIVE: "best two-impulse transfer",
    Basis.ESTIMATE: "an estimate, which may err either way; the pair was not solved",
    Basis.FINITE: "verified finite burns",
}


class PairMatrix:
    """Rows are OSVs, and columns satellites."""

    def __init__(self, plan: Plan) -> None:
        self.plan, mission = plan, plan.mission
        self.osvs = [osv.name for osv in mission.osvs]
        self.satellites = [satellite.name for satellite in mission.satellites]
        self._rows = {name: row for row, name in enumerate(self.osvs)}
        self._columns = {name: column for column, name in enumerate(self.satellites)}
        self.fuel_kg, self.basis = np.array(plan.pairs.fuel_kg, dtype=float), np.array(plan.pairs.basis)
        usable_kg = [osv.fuel_kg - osv.reserve_kg for osv in mission.osvs]
        self.spendable_kg = np.subtract.outer(usable_kg, [satellite.refuel_kg for satellite in mission.satellites])

    def cell(self, osv: str | None, satellite: str | None) -> tuple[int, int] | None:
        if osv in self._rows and satellite in self._columns:
            return self._rows[osv], self._columns[satellite]
        return None

    def figure(self, row: int, column: int, *, short: bool = False) -> str:
        fuel_kg, basis = self.fuel_kg[row, column], self.basis[row, column]
        if not np.isfinite(fuel_kg):
            return "–"
        if short:
            return f"{_SIGNS[basis].strip()}{fuel_kg:.0f}"
        return f"{_SIGNS[basis]}{fuel_kg:,.{int(basis != Basis.BOUND and fuel_kg < 1000)}f}"

    def explain(self, row: int, column: int) -> str:
        cost = "no transfer was found"
        if np.isfinite(self.fuel_kg[row, column]):
            cost = f"{self.figure(row, column)} kg ({_BASES[self.basis[row, column]]})"
        return f"{self.osvs[row]} → {self.satellites[column]}: {cost}. {self._verdict(row, column)}"

    def _verdict(self, row: int, column: int) -> str:
        plan, osv, satellite = self.plan, self.osvs[row], self.satellites[column]
        flown = next((leg for leg in plan.legs if leg.satellite == satellite), None)
        if flown and flown.osv == osv:
            route = plan.route(osv)
            if (osv, satellite) in plan.mission.pinned:
                return "Flown, as pinned."
            if plan.mission.settings.max_stops > 1:
                return f"Flown as stop {route.index(flown) + 1} of {len(route)}, for {flown.fuel_used_kg:,.1f} kg."
            return f"Flown. {self._rival(row, column)}"
        if (osv, satellite) in plan.mission.forbidden:
            return "Forbidden."
        if self.spendable_kg[row, column] < self.fuel_kg[row, column] < np.inf:
            return f"{osv} {self._limit(row, column)}."
        if flown:
            return f"{flown.osv} serves it for {flown.fuel_used_kg:,.1f} kg, and {osv} {self._duty(osv)}."
        return "".join(f"Not served: {left.reason}" for left in plan.unserved if left.satellite == satellite)

    def _rival(self, row: int, column: int) -> str:
        """What keeps the cheapest other OSV from this satellite."""
        others = np.where(np.arange(len(self.osvs)) == row, np.inf, self.fuel_kg[:, column])
        rival = int(others.argmin())
        name, figure = self.osvs[rival], self.figure(rival, column)
        if not np.isfinite(others[rival]):
            return "No other OSV can reach it."
        if others[rival] >= self.fuel_kg[row, column]:
            return f"It is the cheapest; next comes {name} with {figure} kg."
        if (name, self.satellites[column]) in self.plan.mission.forbidden:
            return f"{name} would need {figure} kg, but is forbidden."
        too_dear = self.spendable_kg[rival, column] < others[rival]
        return f"{name} would need {figure} kg, but {self._limit(rival, column) if too_dear else self._duty(name)}."

    def _limit(self, row: int, column: int) -> str:
        spendable_kg, handed_kg = self.spendable_kg[row, column], self.plan.mission.satellites[column].refuel_kg
        if spendable_kg < 0:
            return f"has not the {handed_kg:g} kg to hand over"
        return f"can spend only {spendable_kg:,.0f} kg" + (
            f" beside the {handed_kg:g} kg to hand over" * bool(handed_kg)
        )

    def _duty(self, osv: str) -> str:
        route = self.plan.route(osv)
        if len(route) > 1:
            return f"has {len(route)} other stops"
        return f"serves {route[0].satellite} for {route[0].fuel_used_kg:,.1f} kg" if route else "stays idle"
