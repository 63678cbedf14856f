from dataclasses import fields
from datetime import UTC, datetime

import pytest
from PySide6.QtTest import QTest

from osvgui.model.settings import SWARMS, Settings, Solver
from tests.gui import user


def test_every_setting_has_a_field_with_a_tooltip(window):
    assert set(window.form.fields) == {spec.name for spec in (*fields(Settings), *fields(Solver))} - {"solver"}
    assert all(field.toolTip() for field in window.form.fields.values())
    algorithms = window.form.fields["algorithm"]
    assert [algorithms.itemData(place) for place in range(algorithms.count())] == [*SWARMS, "exact"]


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


@pytest.mark.parametrize(
    ("name", "typed", "cause"),
    [("hours", "99999", "0.01 to 17,520"), ("seed", "1.5", "whole number"), ("start", "01/02/2026", "ambiguous")],
)
def test_a_bad_setting_is_refused_with_its_cause(window, name, typed, cause):
    field = window.form.fields[name]
    before = field.text()
    user.type_in_field(field, typed)
    assert cause in window.form.notice.label.text()
    assert field.text() == before
    assert not window.isWindowModified()


def test_solver_settings_are_folded_away_and_can_be_restored(window):
    form = window.form
    assert not form.fields["particles"].isVisible()
    form.fold.click()
    user.type_in_field(form.fields["particles"], "50")
    form.fields["refine"].click()
    assert (window.state.settings.solver.particles, window.state.settings.refine) == (50, False)
    form.defaults.click()
    assert not window.isWindowModified()
