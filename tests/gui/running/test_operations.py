"""The window's part in full forces and sunlit burns: a start on offer, the check of accuracy, and the tick boxes."""

from PySide6.QtCore import Qt

from osvgui.gui.editing.sheet import OSVS
from osvgui.gui.running import planning
from osvgui.gui.running.kernels import Kernels
from tests.gui import user


def test_a_checked_plan_offers_full_forces(window, qtbot, monkeypatch):
    monkeypatch.setattr(Kernels, "_all_compiled", True)
    user.plan(window)
    notice, asked = window.plan_panel.notice, []
    qtbot.waitUntil(lambda: "Under full forces" in notice.label.text(), timeout=120_000)
    assert len(window.state.accuracy.full_force_miss_km) == len(window.state.plan.legs)
    monkeypatch.setattr(window.engine, "plan", lambda mission, _: asked.append(mission.settings.dynamics))
    notice.button.click()
    assert asked == ["full"]


def test_a_ticked_sunlit_osv_is_offered_a_start(window, monkeypatch):
    model, offer, asked = window.panels[OSVS].model, window.form.start_offer, []
    window.editor.edit_settings("clear the start", start=None)
    assert not offer.isVisible()
    window.panels[OSVS].optional_action.trigger()
    cell = model.index(0, [column.key for column in model.columns].index("sunlit_only"))
    model.setData(cell, Qt.CheckState.Checked, Qt.ItemDataRole.CheckStateRole)
    assert "sunlit-only" in offer.label.text()

    monkeypatch.setattr(window.engine, "plan", lambda mission, _: asked.append(mission))
    for answer in ("Cancel", "Start today"):
        monkeypatch.setattr(planning, "ask", lambda *_, answer=answer: answer)
        window.planning.plan()
    (mission,) = asked
    assert mission.settings.start and mission.osvs[0].sunlit_only and not offer.isVisible()
