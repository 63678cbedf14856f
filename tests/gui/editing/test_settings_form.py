from dataclasses import fields
from datetime import UTC, datetime
from pathlib import Path

from PySide6.QtTest import QTest

from osvgui.gui.shell import theme
from osvgui.model.settings import ROUTE_SEARCHES, SWARMS, Settings, Solver
from tests.gui import user


def test_every_setting_has_a_field_with_a_tooltip(window):
    assert set(window.form.fields) == {spec.name for spec in (*fields(Settings), *fields(Solver))} - {"solver"}
    assert all(field.toolTip() for field in window.form.fields.values())
    algorithms = window.form.fields["algorithm"]
    assert [algorithms.itemData(place) for place in range(algorithms.count())] == [
        *SWARMS,
        "exact",
        *ROUTE_SEARCHES[1:],
    ]


def test_settings_are_undoable_edits(window):
    form, before = window.form, window.editor.document.settings
    user.type_in_field(form.fields["start"], "3 Mar 2027 14:30")
    user.type_in_field(form.fields["max_stops"], "3")
    QTest.keyClicks(form.fields["objective"], "t")
    settings = window.editor.document.settings
    assert (settings.start, settings.max_stops) == (datetime(2027, 3, 3, 14, 30, tzinfo=UTC), 3)
    assert settings.objective == "total-fuel"
    for _ in range(3):
        window.editor.history.undo()
    assert window.editor.document.settings == before
    assert (form.fields["max_stops"].text(), form.fields["objective"].currentText()) == ("1", "Max-min")


def test_a_bad_setting_stays_in_its_field_and_stops_a_plan_until_it_is_put_back(window):
    form = window.form
    for name, typed, cause in (
        ("hours", "99999", "from 0.01 to 17,520"),
        ("stand_off_km", "-1", "from 0 to 1,000"),
        ("start", "01/02/2026", "ambiguous"),
    ):
        field, before = form.fields[name], form.fields[name].text()
        user.type_in_field(field, typed)
        user.type_in_field(form.fields["max_stops"], "2")
        window.editor.history.undo()
        assert field.text() == typed
        assert field.palette().base().color().name() == theme.current().error_fill
        assert cause in form.notice.label.text()
        with user.answering(user.button("OK", cause)):
            user.press("F5")
        assert not window.engine.busy
        form.notice.button.click()
        assert (field.text(), form.notice.isVisible(), window.isWindowModified()) == (before, False, False)
        form.check()


def test_the_fleet_is_limited_by_a_number_or_a_word(window):
    for typed, held in (("2", 2), ("All", "all")):
        user.type_in_field(window.form.fields["max_osvs"].lineEdit(), typed)
        assert window.state.settings.max_osvs == held


def test_times_are_typed_in_any_unit(window):
    user.type_in_field(window.form.fields["hours"], "30 d")
    user.type_in_field(window.form.fields["service_hours"], "1800 s")
    assert (window.state.settings.hours, window.state.settings.service_hours) == (720, 0.5)


def test_the_assumptions_set_three_settings_in_one_step_and_show_when_they_are_neither(window):
    def shown():
        settings = window.state.settings
        return box.currentText() or box.placeholderText(), settings.max_burns, settings.dynamics, settings.floor_km

    box, burns = window.form.assumptions, window.form.fields["max_burns"]
    assert shown() == ("Paper", 2, "two-body", 100)
    QTest.keyClicks(box, "r")
    assert (shown(), burns.currentText()) == (("Realistic", "any", "full", 200), "any")
    user.type_in_field(burns.lineEdit(), "5")
    assert shown() == ("Custom", 5, "full", 200)
    user.type_in_field(burns.lineEdit(), "Any")
    assert shown()[0] == "Realistic"
    for _ in range(3):
        window.editor.history.undo()
    assert shown() == ("Paper", 2, "two-body", 100)
    user.choose(window.menuBar(), "File", "New")
    assert (shown(), window.isWindowModified()) == (("Realistic", "any", "full", 200), False)
    window.files.open(Path(__file__).parents[2] / "compatibility" / "sketch-1.0.osvmission")
    assert (window.state.settings.max_burns, window.state.settings.floor_km) == (2, 100)


def test_solver_settings_are_folded_away_and_can_be_restored(window):
    form = window.form
    assert not form.fields["particles"].isVisible()
    form.fold.click()
    user.type_in_field(form.fields["particles"], "50")
    form.fields["refine"].click()
    assert (window.state.settings.solver.particles, window.state.settings.refine) == (50, False)
    form.defaults.click()
    assert not window.isWindowModified()
