"""A mission as it is edited and saved: rows may be ticked out or hold bad cells, and the plan may be out of date."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TypeVar

from osvgui.model.columns import Cells, cells_of, osv_from, satellite_from
from osvgui.model.errors import InputError
from osvgui.model.mission import Mission, Pair
from osvgui.model.plan import Plan
from osvgui.model.settings import Settings
from osvgui.model.source import OrbitSource

Craft = TypeVar("Craft")

TABLES = {"osvs": "OSV table", "satellites": "satellite table"}
"""The fields that hold rows, and what a message calls each."""


@dataclass(frozen=True)
class Row:
    """The elements in `cells` hold at the epoch in `cells`, or without one at the start."""

    cells: Cells
    included: bool = True
    source: OrbitSource | None = None

    @property
    def name(self) -> str:
        return str(self.cells.get("name") or "")


@dataclass(frozen=True, kw_only=True)
class Document:
    osvs: tuple[Row, ...] = ()
    satellites: tuple[Row, ...] = ()
    settings: Settings = field(default_factory=Settings)
    pinned: frozenset[Pair] = frozenset()
    forbidden: frozenset[Pair] = frozenset()
    plan: Plan | None = None

    @classmethod
    def of(cls, mission: Mission, plan: Plan | None = None) -> Document:
        return cls(
            osvs=tuple(Row(cells_of(osv), source=osv.source) for osv in mission.osvs),
            satellites=tuple(Row(cells_of(satellite), source=satellite.source) for satellite in mission.satellites),
            settings=mission.settings,
            pinned=mission.pinned,
            forbidden=mission.forbidden,
            plan=plan,
        )

    def mission(self) -> Mission:
        """The ticked rows as a mission, with the pins and bans that concern them. Raises InputError for a bad cell."""
        osvs = tuple(_build(self.osvs, osv_from, TABLES["osvs"]))
        satellites = tuple(_build(self.satellites, satellite_from, TABLES["satellites"]))
        osv_names, satellite_names = {osv.name for osv in osvs}, {satellite.name for satellite in satellites}

        def present(pairs: frozenset[Pair]) -> frozenset[Pair]:
            return frozenset(pair for pair in pairs if pair[0] in osv_names and pair[1] in satellite_names)

        return Mission(osvs, satellites, self.settings, pinned=present(self.pinned), forbidden=present(self.forbidden))


def _build(rows: tuple[Row, ...], make: Callable[[Cells, OrbitSource | None], Craft], table: str) -> Iterator[Craft]:
    for number, row in enumerate(rows, 1):
        if row.included:
            try:
                yield make(row.cells, row.source)
            except InputError as error:
                raise error.at(file=table, row=number) from None
