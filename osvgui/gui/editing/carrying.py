"""Carrying dated rows to a new start without freezing the window, and telling the user how it went."""

from __future__ import annotations

from datetime import datetime
from functools import partial

from PySide6.QtWidgets import QApplication, QProgressDialog

from osvgui.formats.mission.start import Moved, is_off_start, with_start
from osvgui.gui.running.workers import Worker
from osvgui.gui.shell.text import counted
from osvgui.model.document import Document, Row
from osvgui.model.source import MeanElements

_MOST_AT_ONCE = 500  # element sets, which take about a tenth of a second
_LOST_NAMED = 3


def carry(document: Document, start: datetime | None) -> Moved | None:
    """As `with_start`, behind a dialog if that will take a while. None if the user cancels."""
    rows = [row for row in (*document.osvs, *document.satellites) if is_off_start(row, start)]
    if len(rows) <= _MOST_AT_ONCE and not any(map(_is_integrated, rows)):
        return with_start(document, start)
    outcome: list[Moved | BaseException] = []
    text = f"Carrying {counted(len(rows), 'row')} to the start…"
    dialog = QProgressDialog(text, "Cancel", 0, 0, QApplication.activeWindow())
    dialog.setWindowTitle("osvgui")

    def finish(result: Moved | BaseException) -> None:
        outcome.append(result)
        dialog.accept()

    worker = Worker(dialog)
    worker.run(partial(with_start, document, start), finish, finish)
    dialog.exec()
    worker.drop()
    dialog.deleteLater()
    for result in outcome:
        if isinstance(result, BaseException):
            raise result
        return result
    return None


def report(moved: Moved) -> str:
    """What the user must know of a change of start; empty if all went well."""
    if not (lost := moved.lost):
        return " ".join(moved.warnings)
    named = "; ".join(error.cause for error in lost[:_LOST_NAMED]) + ("; and more" if len(lost) > _LOST_NAMED else "")
    return " ".join([f"{counted(len(lost), 'row')} ticked out, with no orbit at this start. {named}.", *moved.warnings])


def _is_integrated(row: Row) -> bool:
    """Integration loads the compiled kernels, which takes seconds."""
    history = row.source.history if row.source else ()
    return not history or not all(isinstance(dated.elements, MeanElements) for dated in history)
