"""What a user does to the window: with the mouse, the keyboard and the menus, and in real dialogs."""

import time
import warnings
from contextlib import contextmanager

from PySide6.QtCore import QEventLoop, QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QLabel, QLineEdit, QMessageBox

from osvgui.gui.editing.sheet import OSVS, SATELLITES
from osvgui.gui.running.workers import wait_for_workers

LEFT = Qt.MouseButton.LeftButton
PATIENCE_S = 300  # the first run may compile every kernel


def pause(ms):
    """Run the event loop. QTest.qWait would keep the GIL from the workers."""
    loop = QEventLoop()
    QTimer.singleShot(ms, loop.quit)
    loop.exec()


def wait_until(holds, patience_s=30):
    deadline = time.monotonic() + patience_s
    while not holds():
        assert time.monotonic() < deadline, "waited in vain"
        pause(10)


def settle():
    """Views compute on workers, and redraw on timers."""
    for _ in range(3):
        pause(120)
        wait_until(lambda: wait_for_workers(0), PATIENCE_S)
    pause(120)


def satellites(window):
    return window.panels[SATELLITES]


def osvs(window):
    return window.panels[OSVS]


def cell(table, row, key):
    model = table.model()
    return model.index(row, [column.key for column in model.columns].index(key))


def texts(table, key):
    return [cell(table, row, key).data() for row in range(table.model().rowCount())]


def activate(widget):
    """Without a window manager, nothing gives the focus back when a dialog closes."""
    widget.activateWindow()
    wait_until(lambda: QApplication.activeWindow() is widget.window())


def click_cell(table, row, key, modifier=Qt.KeyboardModifier.NoModifier):
    activate(table)
    table.scrollTo(index := cell(table, row, key))
    QTest.mouseClick(table.viewport(), LEFT, modifier, table.visualRect(index).center())


def click_tick(table, row):
    table.scrollTo(index := table.model().index(row, 0))
    box = table.visualRect(index)
    QTest.mouseClick(table.viewport(), LEFT, pos=QPoint(box.left() + 10, box.center().y()))


def click_heading(table, key):
    header = table.horizontalHeader()
    place = header.sectionViewportPosition(cell(table, 0, key).column()) + 12
    QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(place, 8))


def select_block(table, top_left, bottom_right):
    click_cell(table, *top_left)
    click_cell(table, *bottom_right, Qt.KeyboardModifier.ShiftModifier)


def press(keys):
    QTest.keySequence(QApplication.focusWidget() or QApplication.activeWindow(), QKeySequence(keys))
    QApplication.processEvents()


def type_text(text):
    for letter in text:
        QTest.keyClicks(QApplication.focusWidget(), letter)


def type_in_cell(table, row, key, text):
    click_cell(table, row, key)
    type_text(text)
    press("Return")


def type_in_field(field, text):
    activate(field)
    field.setFocus()
    field.selectAll()
    press("Backspace")
    type_text(text)
    press("Tab")


def choose(menu, *path):
    """Trigger a command by the words in its menus."""
    for words in path:
        if hasattr(menu, "aboutToShow"):
            menu.aboutToShow.emit()
        [action] = [action for action in menu.actions() if action.text().replace("&", "").rstrip("…") == words]
        assert action.isEnabled(), f"{words} is disabled"
        menu = action.menu()
    action.trigger()


def drop(window, path, on):
    data, place = QMimeData(), on.mapTo(window, on.rect().center())
    data.setUrls([QUrl.fromLocalFile(str(path))])
    rest = Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # the only form that Qt 6.11 has
        QApplication.sendEvent(window, entering := QDragEnterEvent(place, *rest))
    assert entering.isAccepted()
    QApplication.sendEvent(window, QDropEvent(QPointF(place), *rest))


@contextmanager
def answering(*answers):
    """Give each dialog that opens meanwhile to the next of these functions, which must close it."""
    waiting, handled, faults = list(answers), [], []

    def look():
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, QDialog) and dialog not in handled:
            handled.append(dialog)
            QTimer.singleShot(0, lambda: answer(dialog))

    def answer(dialog):
        try:
            assert waiting, f"an unexpected dialog: {message_of(dialog) if isinstance(dialog, QMessageBox) else dialog}"
            waiting.pop(0)(dialog)
        except BaseException as fault:
            faults.append(fault)
            dialog.reject()

    timer = QTimer(interval=10)
    timer.timeout.connect(look)
    timer.start()
    try:
        yield
        wait_until(lambda: faults or not waiting, PATIENCE_S)
    finally:
        timer.stop()
        if faults:
            raise faults[0]


def message_of(box):
    return f"{box.text()}\n{box.informativeText()}"


def button(words, saying=""):
    """An answer to a message box, which must hold the given text."""

    def answer(box):
        assert saying in message_of(box)
        assert all(label.textFormat() == Qt.TextFormat.PlainText for label in box.findChildren(QLabel) if label.text())
        next(one for one in box.buttons() if one.text().replace("&", "") == words).click()

    return answer


def file_named(path):
    def answer(dialog):
        assert isinstance(dialog, QFileDialog)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()

    return answer


def save_as(window, path):
    with answering(file_named(path)):
        choose(window.menuBar(), "File", "Save as")


def make_endless(window):
    """Ask for a search that would take hours."""
    window.form.fold.click()
    type_in_field(window.form.fields["iterations"], "10000")
    type_in_field(window.form.fields["tabu_steps"], "1000")


def wait_for_run(window):
    with answering():
        wait_until(lambda: not window.engine.busy, PATIENCE_S)


def plan(window):
    choose(window.menuBar(), "Plan", "Plan")
    wait_for_run(window)
    return window.editor.document.plan


def show_view(window, kind):
    choose(window.menuBar(), "View", kind.title)
    return window.workspace.pages[kind].view()
