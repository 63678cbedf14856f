"""Brings craft in from a file or from pasted text. An import is one undo step, and a failed one changes nothing."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from osvgui.gui.editing.editor import Editor
from osvgui.gui.editing.files import MissionFiles
from osvgui.gui.editing.sheet import KINDS, OSVS, SATELLITES, Kind, Sheet
from osvgui.gui.shell.actions import command
from osvgui.gui.shell.preferences import import_folder, remember_import_folder
from osvgui.gui.shell.text import counted

_FILTER = "Orbit files (*.csv *.tsv *.xlsx *.txt *.tle *.3le *.2le *.omm *.opm *.kvn *.xml *.json *.dat);;All files (*)"


class Importer(QObject):
    told = Signal(str)  # a line for the status bar
    imported = Signal(object, list)  # the table's Kind, and the numbers of the rows to point out
    osvs_wanted = Signal(object)  # a satellite just imported, while the user has no OSVs of their own

    def __init__(self, editor: Editor, files: MissionFiles, window: QWidget) -> None:
        super().__init__(window)
        self._editor, self._files, self._window = editor, files, window
        self.actions = [
            command(window, "&Import satellites…", partial(self.ask_file, SATELLITES), "Ctrl+I"),
            command(window, "Import OS&Vs…", partial(self.ask_file, OSVS), "Ctrl+Shift+I"),
        ]

    def ask_file(self, kind: Kind) -> None:
        if name := QFileDialog.getOpenFileName(self._window, f"Import {kind.noun}s", str(import_folder()), _FILTER)[0]:
            remember_import_folder(Path(name).parent)
            self.import_file(Path(name), kind)

    def import_text(self, text: str, kind: Kind) -> None:
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            path = Path(folder) / "the clipboard"
            path.write_bytes(text.encode(errors="replace"))
            self.import_file(path, kind)

    def import_file(self, path: Path, kind: Kind) -> None:
        from osvgui.gui.dialogs.import_file import ImportDialog  # the readers would slow the window's start

        document, example = self._editor.document, self._files.example
        # An example's date means nothing to the user's own orbits, which are better served by their newest epoch.
        borrowed = example and example.settings.start == document.settings.start and all(map(self._is_example, KINDS))
        start = None if borrowed else document.settings.start
        dialog = ImportDialog(path, kind, document, start, self._is_example, self._window)
        if not dialog.ask() or (reading := dialog.reading) is None:
            return
        kind, document = dialog.kind, self._editor.document
        kept = Sheet(kind) if dialog.replace.isChecked() else self._editor.sheets[kind]
        rows = kept.renamed_apart(dialog.rows())
        settings = replace(document.settings, start=reading.start or document.settings.start)
        amount = counted(len(rows), kind.noun)
        self._editor.edit_rows(f"import {amount}", kind, [*kept.rows, *rows], settings=settings)
        self.imported.emit(kind, list(range(len(kept.rows), len(kept.rows) + len(rows))))
        if kind is SATELLITES and (self._is_example(OSVS) or not document.osvs):
            self.osvs_wanted.emit(kind.build(rows[0].cells))
        left_out = f"; {counted(len(reading.errors), 'record')} could not be read" if reading.errors else ""
        self.told.emit(f"Imported {amount} from {path.name}{left_out}")

    def _is_example(self, kind: Kind) -> bool:
        """Whether the table still holds an example's rows and nothing else."""
        example = self._files.example
        return example is not None and getattr(example, kind.field) == self._editor.sheets[kind].rows
