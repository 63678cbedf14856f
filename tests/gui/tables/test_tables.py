"""The satellite and OSV tables, used as a spreadsheet."""

import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from osvgui.formats.mission_file import read_document
from osvgui.gui.shell import theme
from osvgui.model.orbit import Orbit
from tests.gui import user
from tests.gui.user import cell, click_cell, osvs, press, satellites, texts, type_in_cell


def values(window, field, key):
    return [row.cells.get(key) for row in getattr(window.editor.document, field)]


def paste(text, keys="Ctrl+V"):
    QApplication.clipboard().setText(text)
    press(keys)


@pytest.fixture
def german():
    before = QLocale()
    QLocale.setDefault(QLocale("de_DE"))
    yield
    QLocale.setDefault(before)


def test_an_edit_reaches_the_derived_columns_and_the_views_and_can_be_undone(window):
    table, before = satellites(window).table, window.editor.document
    type_in_cell(table, 0, "a_km", "7378.137")
    type_in_cell(table, 0, "e", "0.1")
    assert [texts(table, key)[0] for key in ("perigee_km", "apogee_km", "period_min")] == ["262.2", "1737.8", "105.1"]
    assert table.model().headerData(1, Qt.Orientation.Horizontal) == "a (km)"
    assert window.state.satellites[0].orbit.e == 0.1
    assert table.currentIndex().row() == 1
    assert window.isWindowModified()
    press("Ctrl+Z")
    press("Ctrl+Z")
    assert window.editor.document == before
    assert not window.isWindowModified()
    press("Ctrl+Y")
    assert window.state.satellites[0].orbit.a_km == 7378.137


def test_opening_a_cell_keeps_every_digit(window):
    click_cell(satellites(window).table, 0, "true_anomaly_deg")
    press("Return")
    assert QApplication.focusWidget().text() == "279.600649"
    press("Return")
    assert window.editor.history.count() == 0


@pytest.mark.parametrize(
    ("key", "typed", "cause"),
    [
        ("a_km", "550", "if it is an altitude"),
        ("e", "<b>x", "is not a number"),
        ("a_km", "42,164", "ambiguous"),
        ("name", "FENGYUN 4B", "has this name"),
    ],
)
def test_a_bad_cell_is_kept_and_marked_with_its_reason_and_stops_the_plan(window, key, typed, cause):
    panel = satellites(window)
    type_in_cell(panel.table, 1, key, typed)
    index = cell(panel.table, 1, key)
    assert index.data(Qt.ItemDataRole.EditRole) == typed
    assert index.data(Qt.ItemDataRole.BackgroundRole).name() == theme.current().error_fill
    assert cause in index.data(Qt.ItemDataRole.ToolTipRole)
    assert "<b>" not in index.data(Qt.ItemDataRole.ToolTipRole)
    assert cause in panel.notice.label.text()
    assert len(window.state.satellites) < 5
    with user.answering(user.button("OK", "Satellites table, row 2, column")):
        press("F5")
    assert not window.engine.busy
    assert panel.table.currentIndex() == index

    user.click_tick(panel.table, 1)
    assert len(window.editor.document.mission().satellites) == 4
    assert not panel.notice.isVisible()


def test_rows_are_added_duplicated_and_deleted(window):
    table, before = osvs(window).table, window.editor.document
    user.choose(osvs(window).add_menu, "Blank row")
    user.type_text("Tug")
    press("Return")
    assert window.state.osvs[-1].name == "Tug"
    user.select_block(table, (0, "a_km"), (1, "e"))
    press("Ctrl+D")
    assert texts(table, "name")[:5] == ["OSV-1", "OSV-2", "OSV-1 (2)", "OSV-2 (2)", "OSV-3"]
    press("Del")  # the copies are selected whole
    click_cell(table, 0, "e")
    user.choose(window.menuBar(), "Edit", "Delete rows")
    assert texts(table, "name") == [*(f"OSV-{n}" for n in range(2, 9)), "Tug"]
    for _ in range(5):
        press("Ctrl+Z")
    assert window.editor.document == before


def test_sorting_and_filtering_change_only_the_view_and_edits_land_on_the_right_row(window):
    panel = osvs(window)
    table = panel.table
    user.click_heading(table, "i_deg")
    user.click_heading(table, "i_deg")
    assert texts(table, "i_deg") == [f"{i:.2f}" for i in sorted(values(window, "osvs", "i_deg"), reverse=True)]
    assert not window.isWindowModified()
    type_in_cell(table, 1, "i_deg", "0")
    assert (texts(table, "name")[1], values(window, "osvs", "i_deg")[4]) == ("OSV-5", 0)
    user.click_heading(table, "i_deg")
    assert texts(table, "name") == values(window, "osvs", "name")

    user.type_in_field(panel.filter, "osv-7")
    assert texts(table, "name") == ["OSV-7"]
    click_cell(table, 0, "e")
    user.choose(window.menuBar(), "Edit", "Tick only these")
    assert [osv.name for osv in window.state.osvs] == ["OSV-7"]
    assert panel.windowTitle() == "OSVs (1 of 8 ticked)"
    press("Ins")  # a new row must not hide behind the filter
    assert len(texts(table, "name")) == 9


def test_space_ticks_the_selected_rows_out_and_in(window):
    user.select_block(satellites(window).table, (1, "e"), (3, "e"))
    press("Space")
    assert [row.included for row in window.editor.document.satellites] == [True, False, False, False, True]
    press("Space")
    assert not window.isWindowModified()


def test_a_block_is_copied_at_full_precision_and_pasted_as_one_step(window):
    table, before = satellites(window).table, window.editor.document
    user.select_block(table, (0, "name"), (1, "e"))
    press("Ctrl+C")
    copied = "WGS F2 (USA 204)\t42165.6163\t4.163e-05\nEUTELSAT 117 WEST A\t42165.6525\t0.00032079\n"
    assert QApplication.clipboard().text() == copied

    click_cell(table, 4, "name")
    paste('A\t42,164\t0.001\t1\t2\t3\t4\r\n"B ""2"""\t7000\t0\t98\t0\t0\t0\t1\t2\t3\r\nC\t8000\r\n')
    assert values(window, "satellites", "name")[4:] == ["A", 'B "2"', "C"]
    assert values(window, "satellites", "a_km")[4:] == [42164, 7000, 8000]
    assert values(window, "satellites", "service_h") == [None] * 7  # what lands on derived columns goes nowhere
    assert "Row 7, i: a number is needed" in satellites(window).notice.label.text()
    press("Ctrl+Z")
    assert window.editor.document == before


def test_one_value_fills_the_selection_and_cut_empties_it(window):
    table = osvs(window).table
    user.select_block(table, (0, "thrust_n"), (2, "thrust_n"))
    paste("22")
    assert values(window, "osvs", "thrust_n")[:4] == [22, 22, 22, 490]
    press("Ctrl+X")
    assert values(window, "osvs", "thrust_n")[:4] == [None, None, None, 490]
    assert QApplication.clipboard().text() == "22\n22\n22\n"


def test_a_name_like_a_formula_is_copied_as_text_and_comes_back_whole(window):
    table = osvs(window).table
    type_in_cell(table, 0, "name", "=1+1")
    user.select_block(table, (0, "name"), (0, "true_anomaly_deg"))
    press("Ctrl+C")
    assert QApplication.clipboard().text().startswith("'=1+1\t")
    click_cell(satellites(window).table, 0, "e")
    press("Ctrl+Shift+V")
    assert (window.state.satellites[-1].name, window.state.satellites[-1].orbit) == ("=1+1", window.state.osvs[0].orbit)


def test_a_decimal_comma_locale_changes_neither_values_nor_files(open_window, tmp_path, request):
    files = []
    for name in ("plain", "german"):
        if name == "german":
            request.getfixturevalue("german")
        window = open_window()
        type_in_cell(satellites(window).table, 0, "i_deg", "18,5")
        user.type_in_field(window.form.fields["hours"], "18,5")
        user.save_as(window, path := tmp_path / f"{name}.osvmission")
        files.append(path.read_bytes())
    mission = read_document(path).mission()
    assert (mission.satellites[0].orbit.i_deg, mission.settings.hours) == (18.5, 18.5)
    assert files[0] == files[1]


def test_a_german_spreadsheet_gets_and_gives_decimal_commas(german, window):
    table = osvs(window).table
    click_cell(table, 0, "a_km")
    paste("42.164\t0,001")
    assert (values(window, "osvs", "a_km")[0], values(window, "osvs", "e")[0]) == (42164, 0.001)
    type_in_cell(table, 0, "thrust_n", "1.125")
    click_cell(table, 0, "thrust_n")
    press("Ctrl+C")
    assert QApplication.clipboard().text() == "1,1250\n"
    press("Down")
    press("Ctrl+V")
    assert values(window, "osvs", "thrust_n")[1] == 1.125


def test_service_terms_are_hidden_until_wanted_and_never_while_in_use(window):
    panel = satellites(window)

    def shown():
        return "priority" in [column.key for column in panel.model.columns]

    assert not shown()
    panel.optional_action.trigger()
    type_in_cell(panel.table, 2, "priority", "5")
    type_in_cell(panel.table, 2, "refuel_kg", "40")
    assert (window.state.satellites[2].priority, window.state.satellites[2].refuel_kg) == (5, 40)
    assert not panel.optional_action.isEnabled()
    press("Ctrl+Z")
    press("Ctrl+Z")
    panel.optional_action.trigger()
    assert not shown()
    press("Ctrl+Y")
    assert shown()


def test_pins_follow_a_renamed_craft_and_go_with_a_deleted_one(window):
    window.editor.pin("OSV-2", "FENGYUN 4B")
    window.editor.forbid("OSV-1", "FENGYUN 4B")
    type_in_cell(osvs(window).table, 1, "name", "Tug")
    click_cell(osvs(window).table, 0, "name")
    press("Ctrl+-")
    assert (window.state.pinned, window.state.forbidden) == ({("Tug", "FENGYUN 4B")}, set())
    press("Ctrl+Z")
    assert window.state.forbidden == {("OSV-1", "FENGYUN 4B")}


def test_an_empty_mission_says_what_to_do(window):
    user.choose(window.menuBar(), "File", "New")
    assert "Import" in satellites(window).table.empty_text
    with user.answering(user.button("OK", "at least one")):
        press("F5")
    osvs(window).table.setFocus()
    user.activate(window)
    paste("Tug\t7000\t0\t98\t0\t0\t0")
    assert window.state.osvs[0].fuel_kg == 600


def scrolled_right(window):
    table = osvs(window).table
    assert not table.names.isVisible()
    click_cell(table, 0, "period_min")
    assert table.names.isVisible()
    return table, table.names


def test_names_stay_beside_their_rows_and_hide_no_current_cell(window):
    table, names = scrolled_right(window)
    for _ in range(40):
        press("Down")
        press("Ctrl+D")
    for row in (0, 25, 47):
        click_cell(table, row, "period_min")
        tops = [
            view.viewport().mapTo(table, view.visualRect(cell(table, row, "name")).topLeft()) for view in (table, names)
        ]
        assert tops[0].y() == tops[1].y()
    while table.currentIndex().column() > 1:
        press("Left")
        assert table.visualRect(table.currentIndex()).left() >= names.width()


def test_frozen_names_can_be_ticked_sorted_and_edited(window):
    table, names = scrolled_right(window)
    user.click_tick(names, 1)
    assert [row.included for row in window.editor.document.osvs[:3]] == [True, False, True]
    for first in ("OSV-1", "OSV-8", "OSV-1"):
        user.click_heading(names, "name")
        assert texts(table, "name")[0] == first
    assert table.model().sorted_column == -1
    assert names.isVisible()
    place = names.visualRect(cell(table, 2, "name")).center()
    osvs(window).filter.setFocus()
    QTest.mouseClick(names.viewport(), user.LEFT, pos=place)
    assert table.hasFocus()
    assert window.state.selection.osv == "OSV-3"
    QTest.mouseDClick(names.viewport(), user.LEFT, pos=place)
    assert not names.isVisible()
    user.type_text("Tug")
    press("Return")
    assert values(window, "osvs", "name")[2] == "Tug"


def test_isp_and_exhaust_velocity_follow_each_other(window):
    table = osvs(window).table
    assert texts(table, "isp_s")[0] == "305.9"
    type_in_cell(table, 0, "isp_s", "1800")
    assert window.state.osvs[0].exhaust_velocity_m_s == 17651.97
    type_in_cell(table, 1, "exhaust_velocity_m_s", "980.665")
    click_cell(table, 2, "isp_s")
    paste("220\nhigh")
    assert texts(table, "isp_s")[:4] == ["1800.0", "100.0", "220.0", "high"]
    assert "Row 4, Exhaust" in osvs(window).notice.label.text()
    assert values(window, "osvs", "isp_s") == [None] * 8


def test_a_pasted_circle_needs_no_eccentricity_or_perigee(window):
    click_cell(satellites(window).table, 0, "name")
    paste("A\t7000\t\t98\t10\t\t20\nB\t7000\t0\t98\t10\t\t20\nC\t9000\t0.1\t98\t10\t\t20", "Ctrl+Shift+V")
    assert [one.orbit for one in window.state.satellites[5:]] == [Orbit(7000, 0, 98, 10, 0, 20)] * 2
    assert "Row 8, ω" in satellites(window).notice.label.text()


def test_tab_crosses_a_row_and_then_leaves_the_table(window):
    table = satellites(window).table
    click_cell(table, 1, "epoch")
    press("Tab")
    assert (table.hasFocus(), table.currentIndex()) == (True, cell(table, 1, "source"))
    press("Tab")
    assert not table.hasFocus()
    click_cell(table, 1, "e")
    press("Ctrl+Tab")
    assert not table.hasFocus()
