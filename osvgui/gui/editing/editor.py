"""The open mission. Documents are immutable, so an undo step is just the document before and the one after."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from osvgui.gui.editing import carrying
from osvgui.gui.editing.sheet import KINDS, Kind, Sheet
from osvgui.model.document import Document, Row
from osvgui.model.errors import InputError
from osvgui.model.mission import Pair
from osvgui.model.plan import Plan

_UNDO_STEPS = 1000


class Editor(QObject):
    """Every change to the mission goes through here. Opening a plan can be undone; planning is no edit."""

    changed = Signal()
    loaded = Signal()  # another mission took this one's place; `changed` has been sent too
    carried = Signal(str)  # dated rows were taken to the start; what the user must know of it, if anything

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.history = QUndoStack(self, undoLimit=_UNDO_STEPS)
        self.document = Document()
        self.sheets = {kind: Sheet(kind) for kind in KINDS}
        self.plan_is_stale = False
        self.previous_plan: Plan | None = None  # the last one planned that another has replaced; it can still be kept
        self._planned: Plan | None = None
        self._saved: Document | None = self.document
        self._carrying = False

    @property
    def modified(self) -> bool:
        return self.document != self._saved

    def load(self, document: Document, *, saved: bool = True) -> None:
        self.history.clear()
        self.previous_plan, self._planned = None, document.plan
        self._saved = document if saved else None
        self._show(document)
        self.loaded.emit()

    def mark_saved(self) -> None:
        self._saved = self.document
        self.changed.emit()

    def set_plan(self, plan: Plan) -> None:
        if plan != self.document.plan:
            self.previous_plan = self.document.plan
        self._planned = plan
        self._show(replace(self.document, plan=plan))

    def open_plan(self, plan: Plan) -> None:
        """Show a plan that was made earlier, and put its mission in the tables, as one undo step."""
        if plan is not self.document.plan or self.plan_is_stale:
            if plan is not self._planned and self.document.plan is self._planned:
                self.previous_plan = self._planned
            self.history.push(_OpeningStep(self, "open plan", self.document.restoring(plan)))

    def edit(self, text: str, *, carry: bool = False, **fields: Any) -> None:
        """Replace fields of the document, as one undo step.

        If that changes the start, or with `carry`, the step takes every dated row there. It may raise InputError.
        """
        after, before = replace(self.document, **fields), self.document.settings.start
        if not carry and after.settings.start == before:
            self._push(text, after)
        elif not self._carrying:  # the dialog takes the focus, and so the field being left sends its text again
            self._carrying = True
            try:
                unmoved = replace(after, settings=replace(after.settings, start=before))
                moved = carrying.carry(unmoved, after.settings.start)
            finally:
                self._carrying = False
            if moved:
                self._push(text, moved.document)
                self.carried.emit(carrying.report(moved))

    def carry_to_start(self) -> None:
        """For rows whose epoch was typed, or that were ticked in again."""
        if any(sheet.is_off_start(number) for sheet in self.sheets.values() for number in sheet.faulty):
            self.edit("carry rows to the start", carry=True)

    def edit_settings(self, text: str, **settings: Any) -> None:
        self.edit(text, settings=replace(self.document.settings, **settings))

    def edit_rows(self, text: str, kind: Kind, rows: Iterable[Row], *, in_place: bool = False, **fields: Any) -> None:
        """Replace a table. Pins and bans go with a deleted craft, and follow one that is renamed in place."""
        rows = tuple(rows)
        if self.document.pinned or self.document.forbidden:
            names = [row.name for row in rows]
            now_named = dict(zip(self.sheets[kind].names, names, strict=False)) if in_place else {}
            now_named |= {name: name for name in names}

            def carried(pairs: frozenset[Pair]) -> frozenset[Pair]:
                kept = [(pair, now_named[pair[kind.side]]) for pair in pairs if pair[kind.side] in now_named]
                return frozenset((pair[0], name) if kind.side else (name, pair[1]) for pair, name in kept)

            fields |= {"pinned": carried(self.document.pinned), "forbidden": carried(self.document.forbidden)}
        fields[kind.field] = rows
        self.edit(text, **fields)

    def pin(self, osv: str, satellite: str) -> None:
        """Pin a pair, in place of any pins that it rules out."""
        document = self.document
        one_stop = document.settings.max_stops == 1
        kept = {pair for pair in document.pinned if pair[1] != satellite and not (one_stop and pair[0] == osv)}
        pair = {(osv, satellite)}
        self.edit("pin pair", pinned=frozenset(kept | pair), forbidden=document.forbidden - pair)

    def forbid(self, osv: str, satellite: str) -> None:
        pair = {(osv, satellite)}
        self.edit("forbid pair", pinned=self.document.pinned - pair, forbidden=self.document.forbidden | pair)

    def release(self, osv: str, satellite: str) -> None:
        pair = {(osv, satellite)}
        self.edit("release pair", pinned=self.document.pinned - pair, forbidden=self.document.forbidden - pair)

    def release_all(self) -> None:
        self.edit("release all pairs", pinned=frozenset(), forbidden=frozenset())

    def _push(self, text: str, after: Document) -> None:
        if replace(after, plan=self.document.plan) != self.document:
            self.history.push(_Step(self, text, after))

    def _show(self, document: Document) -> None:
        self.document = document
        for kind, sheet in self.sheets.items():
            rows, start = getattr(document, kind.field), document.settings.start
            if rows is not sheet.rows or start != sheet.start:
                self.sheets[kind] = Sheet(kind, rows, start, sheet)
        self.plan_is_stale = document.plan is not None and not self._matches(document.plan)
        self.changed.emit()

    def _matches(self, plan: Plan) -> bool:
        if any(sheet.faulty for sheet in self.sheets.values()):
            return False
        # The sheets settle most cases, without building a mission from what may be thousands of rows.
        if any(sheet.sound != getattr(plan.mission, kind.field) for kind, sheet in self.sheets.items()):
            return False
        try:
            return self.document.mission() == plan.mission
        except InputError:
            return False


class _Step(QUndoCommand):
    def __init__(self, editor: Editor, text: str, after: Document) -> None:
        super().__init__(text)
        self._editor = editor
        self._before, self._after = replace(editor.document, plan=None), replace(after, plan=None)

    def undo(self) -> None:
        self._editor._show(replace(self._before, plan=self._editor.document.plan))

    def redo(self) -> None:
        self._editor._show(replace(self._after, plan=self._editor.document.plan))


class _OpeningStep(_Step):
    """It swaps plans with the editor, so that one which was made since is not lost either."""

    def __init__(self, editor: Editor, text: str, after: Document) -> None:
        super().__init__(editor, text, after)
        self._other = after.plan

    def undo(self) -> None:
        self._swap(self._before)

    def redo(self) -> None:
        self._swap(self._after)

    def _swap(self, document: Document) -> None:
        plan, self._other = self._other, self._editor.document.plan
        self._editor._show(replace(document, plan=plan))
