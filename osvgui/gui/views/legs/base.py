"""Choosing the leg that a view shows."""

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QComboBox, QToolButton, QWidget

from osvgui.formats.write import wording
from osvgui.gui.shell import theme
from osvgui.gui.state import ViewState
from osvgui.gui.views.base import Empty, View
from osvgui.model.plan import Leg, Plan


class LegPicker(QComboBox):
    """Lists the plan's legs; choosing one selects it everywhere."""

    def __init__(self, state: ViewState) -> None:
        super().__init__(placeholderText="No legs yet")
        self.setToolTip("The leg to show.")
        self._state = state
        self._legs: tuple[Leg, ...] | None = None
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.setMinimumWidth(120)
        self.setMaximumWidth(300)
        self.setMaxVisibleItems(20)
        self.activated.connect(self._choose)

    def update_legs(self) -> None:
        state = self._state
        if (legs := state.plan.legs if state.plan else ()) is not self._legs:
            self._legs = legs
            self.clear()
            for leg in legs:
                self.addItem(theme.swatch(state.colour(leg.osv)), wording.leg_name(leg))
        shown = state.shown_leg
        self.setCurrentIndex(next((index for index, leg in enumerate(legs) if leg is shown), -1))
        self.setEnabled(bool(legs))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._legs = None  # the swatches are the old theme's
        super().changeEvent(event)

    def _choose(self, index: int) -> None:
        if self._legs:
            self._state.select_leg(self._legs[index])


class WholeRoute(QToolButton):
    """Widens a view from its leg to that leg's route. It shows only where there is more than one leg."""

    def __init__(self, view: View, tip: str) -> None:
        super().__init__(autoRaise=True)
        self.setText("Whole route")
        self.setToolTip(tip)
        self.setCheckable(True)
        self.hide()
        self.toggled.connect(view.invalidate)
        view.controls.addWidget(self)

    def legs(self, plan: Plan, leg: Leg) -> tuple[Leg, ...]:
        """Those to show."""
        route = plan.route(leg.osv)
        self.setVisible(len(route) > 1)
        return route if self.isChecked() else (leg,)


class OneLegView(View):
    """A view of `ViewState.shown_leg`."""

    def __init__(self, state: ViewState, parent: QWidget | None = None) -> None:
        super().__init__(state, parent)
        self.picker = LegPicker(state)
        self.controls.addWidget(self.picker)

    def heading(self) -> str:
        return "  ·  ".join(filter(None, (self.title, self.picker.currentText(), self.caption.text())))

    def flown_leg(self, purpose: str) -> tuple[Plan, Leg]:
        """The plan and its shown leg, which has a burn. Otherwise raises Empty."""
        self.picker.update_legs()
        plan, leg = self.flown_plan(purpose), self.state.shown_leg
        assert leg is not None
        if not leg.burns:
            there = f"{leg.osv} is already at {leg.satellite}"
            there = f"{leg.satellite} is already on its drop orbit" if leg.kind == "tow" else there
            raise Empty(f"{there}, and needs no burn. Choose another leg above.")
        return plan, leg

    def flown_rendezvous(self, purpose: str) -> tuple[Plan, Leg]:
        """As `flown_leg`, for a view that has nothing to show of a tow."""
        plan, leg = self.flown_leg(purpose)
        if leg.kind == "tow":
            raise Empty("A tow meets nothing: it ends on given altitudes. Leg and Elements show how it reaches them.")
        return plan, leg
