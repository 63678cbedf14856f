"""A copy of a table's first column that stays in place while the others scroll beneath it."""

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QHeaderView, QTableView

from osvgui.gui.shell import theme
from osvgui.gui.tables.grid import Grid


class FrozenColumn(QTableView):
    """It shares the table's model and selection, and leaves the keyboard, editing and sorting to the table."""

    def __init__(self, table: Grid) -> None:
        super().__init__(table, wordWrap=False, showGrid=False)
        self._table = table
        self.setModel(table.model())
        self.setSelectionModel(table.selectionModel())
        self.setItemDelegate(table.itemDelegateForColumn(0))
        self.setAlternatingRowColors(True)
        self.setAutoScroll(False)
        self.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # a click focuses the table; as a focus proxy it hangs PySide
        self.setFrameShape(QTableView.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        table.style_headers(self)
        self.verticalHeader().hide()
        across, theirs = self.horizontalHeader(), table.horizontalHeader()
        across.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        across.setSortIndicatorShown(True)

        across.sortIndicatorChanged.connect(table.sortByColumn)
        self.doubleClicked.connect(lambda index: table.edit(index))
        for signal in (
            theirs.sectionResized,
            theirs.sortIndicatorChanged,
            table.horizontalScrollBar().valueChanged,
            table.verticalScrollBar().valueChanged,
            self.verticalScrollBar().rangeChanged,
        ):
            signal.connect(self._follow)
        table.viewport().installEventFilter(self)
        self.hide()

    @property
    def span(self) -> int:
        """How much of the table it covers. A column that would crowd out the others is not frozen."""
        width = self._table.columnWidth(0)
        return width if 2 * width <= self._table.viewport().width() else 0

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._follow()
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        """An edge, so that a number half beneath it is not read as whole."""
        super().paintEvent(event)
        with QPainter(self.viewport()) as painter:
            painter.setPen(theme.faded(theme.current().muted, 0.6))
            painter.drawLine(self.viewport().rect().topRight(), self.viewport().rect().bottomRight())

    def wheelEvent(self, event: QWheelEvent) -> None:
        QApplication.sendEvent(self._table.viewport(), event)

    def _follow(self) -> None:
        table, across, theirs = self._table, self.horizontalHeader(), self._table.horizontalHeader()
        with QSignalBlocker(across):
            across.setSortIndicator(theirs.sortIndicatorSection(), theirs.sortIndicatorOrder())
        across.setFixedHeight(theirs.height())
        self.setColumnWidth(0, table.columnWidth(0))
        self.setGeometry(theirs.x(), theirs.y(), self.span, theirs.height() + table.viewport().height())
        self.setVisible(bool(self.span and table.horizontalScrollBar().value()))
        self.verticalScrollBar().setValue(table.verticalScrollBar().value())
