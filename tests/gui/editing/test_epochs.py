"""Imported craft keep their epochs through all that can be done to them in the window."""

from datetime import UTC, datetime

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from osvgui.formats.mission_file import read_document
from osvgui.gui.editing.sheet import OSVS, SATELLITES
from osvgui.model.document import Document
from tests.formats.docked import CLIENT, EPOCH, FALLING, LATER, TUG, element_set
from tests.formats.samples import HEADER, cells, saved
from tests.gui import user
from tests.gui.editing.test_import import importing, wait_for_reading
from tests.gui.user import answering, osvs, satellites, texts


@pytest.fixture
def bring(window, tmp_path):
    window.editor.load(Document())

    def bring(text, kind, answer=None):
        with answering(answer or importing()):
            window.importer.import_file(saved(tmp_path, text), kind)

    return bring


def set_start(window, text):
    user.type_in_field(window.form.fields["start"], text)


def apart_km(window):
    return np.linalg.norm(window.state.osvs[0].orbit.state()[:3] - window.state.satellites[0].orbit.state()[:3])


def test_docked_craft_stay_docked_across_a_change_of_start_and_a_save(window, bring, tmp_path):
    bring(TUG, OSVS)
    before = window.editor.document
    set_start(window, "2026-07-24")
    assert "Stale epochs" in window.form.start_notice.label.text()
    window.editor.history.undo()
    assert window.editor.document == before
    assert not window.form.start_notice.isVisible()
    window.editor.history.redo()
    bring(CLIENT, SATELLITES)
    assert apart_km(window) == 0
    assert texts(satellites(window).table, "source") == ["Element set of 2026-04-27 06:00"]
    user.save_as(window, path := tmp_path / "docked.osvmission")
    window.files.open(path)
    user.wait_until(lambda: window.editor.history.count() == 0)
    set_start(window, "")
    assert window.state.settings.start == EPOCH
    assert window.editor.document.osvs == before.osvs
    assert apart_km(window) == 0
    assert read_document(path).settings.start == LATER


def test_a_decayed_row_is_ticked_out_and_a_typed_one_stays(window, bring):
    bring(CLIENT + FALLING, SATELLITES)
    bring(f"{HEADER}\nTyped,42164,0,0,0,0,5", SATELLITES)
    set_start(window, "2026-07-24")
    said, rows = window.form.start_notice.label.text(), window.editor.document.satellites
    assert "FALLING: SGP4 gives no orbit" in said
    assert "'Typed' has no epoch and will not move" in said
    assert [row.included for row in rows] == [True, False, True]
    assert rows[2].cells["true_anomaly_deg"] == 5
    model = satellites(window).model
    marks = [model.headerData(row, Qt.Orientation.Vertical, Qt.ItemDataRole.DecorationRole) for row in range(3)]
    assert [mark is not None for mark in marks] == [True, True, False]


def test_an_edited_element_is_not_undone_by_a_new_start(window, bring):
    bring(CLIENT, SATELLITES)
    table = satellites(window).table
    user.type_in_cell(table, 0, "name", "Renamed")
    assert texts(table, "source") == ["Element set of 2026-04-27 06:00"]
    user.type_in_cell(table, 0, "i_deg", "30")
    assert texts(table, "source") == ["These elements"]
    edited = window.state.satellites[0].orbit
    set_start(window, "2026-04-27 12:00")
    moved = window.state.satellites[0].orbit
    assert moved.i_deg == pytest.approx(30, abs=0.01)
    turned_deg = (moved.argp_deg + moved.true_anomaly_deg - edited.argp_deg - edited.true_anomaly_deg) % 360
    assert turned_deg == pytest.approx(360 * 6 * 3600 / edited.period_s, abs=0.1)


def test_a_typed_epoch_waits_until_it_is_carried(window, bring):
    bring(f"{HEADER}\nTyped,42164.17,0,0,0,0,0", SATELLITES)
    set_start(window, "2026-04-27 06:00")
    panel = satellites(window)
    user.type_in_cell(panel.table, 0, "epoch", "01/02/2026")
    assert "ambiguous" in panel.notice.label.text()
    user.type_in_cell(panel.table, 0, "epoch", "27 Apr 2026")
    assert (window.state.satellites, texts(panel.table, "true_anomaly_deg")) == ((), ["0.00"])
    panel.notice.button.click()
    x, y, _ = window.state.satellites[0].orbit.state()[:3]
    assert np.degrees(np.arctan2(y, x)) == pytest.approx(360 * 6 * 3600 / 86164.1, abs=0.05)
    assert texts(panel.table, "source") == ["State of 2026-04-27 00:00"]


def test_a_row_pasted_into_the_other_table_brings_its_source(window, bring):
    bring(CLIENT + TUG, SATELLITES)
    user.click_cell(satellites(window).table, 1, "name")
    user.press("Ctrl+A")
    user.press("Ctrl+C")
    text = QApplication.clipboard().text()
    osvs(window).table.paste()
    assert [osv.mass_kg for osv in window.state.osvs] == [1000, 1000]
    set_start(window, "2026-04-30")
    assert apart_km(window) == 0
    QApplication.clipboard().setText(text)  # as if by way of a spreadsheet: the epoch survives, and not the source
    satellites(window).table.paste(as_new=True)
    states = [craft.orbit.state()[:3] for craft in (window.state.osvs[0], window.editor.sheets[SATELLITES].craft[2])]
    assert 0 < np.linalg.norm(states[0] - states[1]) < 100


def test_a_newer_catalogue_updates_both_tables_and_keeps_their_terms(window, bring, tmp_path):
    bring(TUG, OSVS)
    bring(CLIENT + FALLING, SATELLITES)
    satellites(window).model.write("edit", {0: {"name": "Mine", "refuel_kg": 40.0}})
    window.editor.pin("TUG", "Mine")
    newer = "".join(
        element_set(name, number, 119.5) for name, number in (("X", 90011), ("Y", 90012), ("FALLING", 90099))
    )

    def update(dialog):
        wait_for_reading(dialog)
        assert "the 2 already" in dialog.update_button.text()
        dialog.update_button.click()

    before = window.editor.document
    bring(newer, SATELLITES, update)
    mission = window.editor.document.mission()
    (tug,), (client, falling) = mission.osvs, mission.satellites
    assert (tug.name, client.name, client.refuel_kg, mission.pinned) == ("TUG", "Mine", 40, {("TUG", "Mine")})
    assert client.source.history[0].epoch == datetime(2026, 4, 29, 12, tzinfo=UTC)
    assert tug.orbit == client.orbit
    assert client.orbit.true_anomaly_deg == cells(tmp_path, newer, start=EPOCH)[1]["true_anomaly_deg"]
    assert falling == before.mission().satellites[1]  # the file's FALLING has another number
    window.editor.history.undo()
    assert window.editor.document == before


def test_a_save_does_not_replace_an_imported_file(window, tmp_path):
    path = saved(tmp_path, CLIENT, "orbits.osvmission")
    with answering(importing()):
        window.importer.import_file(path, SATELLITES)
    window.files.path = path
    with answering(user.button("OK", "would be replaced")):
        window.files.save()
    assert path.read_text() == CLIENT


def test_a_mission_in_a_code_page_opens_with_a_note(window, tmp_path):
    text = '{"format": "osvgui mission", "version": 2, "osvs": [], "satellites": [{"name": "Türksat"}]}'
    with answering(user.button("OK", "code page cp1252")):
        window.files.open(saved(tmp_path, text.encode("cp1252")))
    assert window.editor.document.satellites[0].name == "Türksat"
