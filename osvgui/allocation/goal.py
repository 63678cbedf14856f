"""How allocations are ranked."""

import sys
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from osvgui.model.constants import Floats, Ints


class Score(NamedTuple):
    """Compares as a tuple: the greater is the better."""

    counts: tuple[int, ...]  # satellites served in each tier of priority, the highest first
    merit_kg: float
    tie_break_kg: float
    least_fuel_left_kg: float
    total_fuel_kg: float

    @classmethod
    def of(cls, counts: Ints, least_kg: float, total_kg: float, total_fuel: bool) -> Self:
        return cls(tuple(counts.tolist()), -total_kg if total_fuel else least_kg, -total_kg, least_kg, total_kg)

    @property
    def served(self) -> int:
        return sum(self.counts)


@dataclass(frozen=True, eq=False)
class Goal:
    """Serve all that can be served, by priority. Then burn the least in all, or leave the worst-off OSV the most."""

    total_fuel: bool
    tiers: Ints  # of each satellite; 0 is the highest priority
    max_osvs: int = sys.maxsize  # that may fly

    def score(self, served: Ints, fuel_left_kg: Floats, total_fuel_kg: float) -> Score:
        """From the satellites served, and the fuel left to each OSV that flies."""
        counts = np.bincount(self.tiers[served], minlength=self.tiers.max() + 1)
        least_kg = float(fuel_left_kg.min()) if len(fuel_left_kg) else 0.0
        return Score.of(counts, least_kg, total_fuel_kg, self.total_fuel)

    def figure_kg(self, score: Score) -> float:
        """The number that the objective is about."""
        return score.total_fuel_kg if self.total_fuel else score.least_fuel_left_kg
