"""A comparison as tables: a row for each swarm, and a row for each run."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QFrame, QHeaderView, QTableView

from osvgui.gui import theme
from osvgui.gui.text import choice_name, tooltip
from osvgui.gui.views import wording
from osvgui.gui.views.drawing.labels import small_font
from osvgui.model.progress import SwarmRun
from osvgui.model.settings import SWARMS

Index = QModelIndex | QPersistentModelIndex

_MAX_LISTED_STOPS = 40


class Field(NamedTuple):
    header: str
    help: str
    text: Callable[[Any], str]


def swarm_colour(algorithm: str) -> QColor:
    return theme.current().colour(SWARMS.index(algorithm))


def _allocation(run: SwarmRun) -> str:
    stops = [f"{osv} → {satellite} at {wording.elapsed(t_s)}" for osv, satellite, t_s in run.stops[:_MAX_LISTED_STOPS]]
    return "; ".join(stops + ["…"] * (len(run.stops) > _MAX_LISTED_STOPS))


_SWARM = Field(
    "Swarm", "DPSO-PDM and CHIDPSO are reconstructions from outlines.", lambda row: choice_name(row.algorithm)
)
STANDING_FIELDS = (
    _SWARM,
    Field("Mean (kg)", "The objective, averaged over the runs.", lambda row: f"{row.mean_kg:,.1f}"),
    Field("Spread (kg)", "Sample standard deviation.", lambda row: f"{row.spread_kg:,.1f}"),
    Field(
        "Gap (kg)",
        "Mean distance from the exact optimum, of the runs that serve as many satellites as it does.",
        lambda row: "–" if row.gap_kg is None else f"{row.gap_kg:,.1f}",
    ),
    Field(
        "p",
        "Two-sided Mann-Whitney U test against DPSO-TS. Under 0.05, chance is an unlikely cause of the difference.",
        lambda row: "–" if row.p_value is None else "< 0.001" if row.p_value < 0.001 else f"{row.p_value:.3f}",
    ),
    Field("Served", "Satellites served, on average.", lambda row: f"{row.mean_served:,.1f}"),
    Field("Evaluations", "Allocations scored in a run, on average.", lambda row: f"{row.mean_evaluations:,.0f}"),
    Field("Time (s)", "Of a run, on average.", lambda row: f"{row.mean_seconds:,.2f}"),
)
RUN_FIELDS = (
    _SWARM,
    Field("Seed", "", lambda run: str(run.seed)),
    Field("Served", "", lambda run: str(run.served)),
    Field("Least left (kg)", "Among the OSVs that fly.", lambda run: f"{run.least_fuel_left_kg:,.1f}"),
    Field("Burnt (kg)", "By all OSVs.", lambda run: f"{run.total_fuel_kg:,.1f}"),
    Field("Evaluations", "Allocations scored.", lambda run: f"{run.evaluations:,}"),
    Field("Time (s)", "", lambda run: f"{run.seconds:,.2f}"),
    Field("Allocation", "Each OSV, its satellite and its manoeuvre time.", _allocation),
)


class _Model(QAbstractTableModel):
    def __init__(self, fields: Sequence[Field], parent: QTableView) -> None:
        super().__init__(parent)
        self._fields = fields
        self.rows: Sequence[Any] = ()

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self._fields)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return None
        field = self._fields[section]
        answers: dict[int, Any] = {
            Qt.ItemDataRole.DisplayRole: field.header,
            Qt.ItemDataRole.ToolTipRole: tooltip(field.help),
            Qt.ItemDataRole.TextAlignmentRole: _alignment(field),
        }
        return answers.get(role)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        field, row = self._fields[index.column()], self.rows[index.row()]
        match role:
            case Qt.ItemDataRole.DisplayRole:
                return field.text(row)
            case Qt.ItemDataRole.TextAlignmentRole:
                return _alignment(field)
            case Qt.ItemDataRole.DecorationRole if field is _SWARM:
                return theme.swatch(swarm_colour(row.algorithm))
            case Qt.ItemDataRole.ToolTipRole if field.text is _allocation:
                return tooltip(field.text(row).replace("; ", "\n"))
        return None


def _alignment(field: Field) -> Qt.AlignmentFlag:
    words = field is _SWARM or field.text is _allocation
    return Qt.AlignmentFlag.AlignVCenter | (Qt.AlignmentFlag.AlignLeft if words else Qt.AlignmentFlag.AlignRight)


class StudyTable(QTableView):
    def __init__(self, fields: Sequence[Field]) -> None:
        super().__init__(wordWrap=False)
        self.setAlternatingRowColors(True)
        self._model = _Model(fields, self)
        self.setModel(self._model)
        self.setFont(small_font())
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        rows, columns = self.verticalHeader(), self.horizontalHeader()
        rows.hide()
        rows.setMinimumSectionSize(0)
        rows.setDefaultSectionSize(self.fontMetrics().height() + 4)
        columns.setHighlightSections(False)
        if fields[-1].text is _allocation:
            columns.setStretchLastSection(True)
            for column, field in enumerate(fields[:-1]):
                columns.resizeSection(
                    column, self.fontMetrics().horizontalAdvance(field.header) + (62 if column == 0 else 16)
                )
        else:
            columns.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
            columns.setSectionResizeMode(0, QHeaderView.ResizeMode.Fixed)
            self.setFixedHeight(columns.sizeHint().height() + len(SWARMS) * rows.defaultSectionSize())

    def set_rows(self, rows: Sequence[Any]) -> None:
        if rows is not self._model.rows:
            self._model.beginResetModel()
            self._model.rows = rows
            self._model.endResetModel()
