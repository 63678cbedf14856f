"""The line under the settings that says which craft a change of start left stale, unmoved or without an orbit."""

from datetime import datetime
from functools import partial

from osvgui.gui.editing.editor import Editor
from osvgui.gui.shell.widgets import Notice


class StartNotice(Notice):
    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor = editor
        self._about: datetime | None = None
        editor.carried.connect(self._tell)
        editor.changed.connect(self._follow)
        editor.loaded.connect(partial(self.say, ""))

    def _tell(self, report: str) -> None:
        self._about = self._editor.document.settings.start
        self.say(report, "warning", "Dismiss", partial(self.say, ""))

    def _follow(self) -> None:
        if self._editor.document.settings.start != self._about:
            self.say("")
