"""The colour bar of a map of fuel."""

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray

from osvgui.gui.views.drawing.axes import Axis
from osvgui.gui.views.drawing.marks import Picture, xy
from osvgui.gui.views.drawing.plot import Plot
from osvgui.model.constants import Floats

_MOST_DECADES = 2.5


class ColourScale(Plot):
    """Logarithmic, with the cheapest brightest."""

    def __init__(self) -> None:
        super().__init__("Fuel (kg)", y_axis=Axis("left", log=True))
        self._table = pg.colormap.get("viridis").getLookupTable(1.0, 0.12, 256, alpha=True)  # its end is too dark
        self.x_axis.hide()
        self.box.setMouseEnabled(False, False)
        self.setMinimumWidth(0)
        self.setFixedWidth(round(self.y_axis.maximumWidth()) + 25)

    def colours(self, fuel_kg: Floats, limit_kg: Floats | float) -> NDArray[np.uint8]:
        """Fit the scale to the amounts within their limit, and give RGBA for those; the others stay clear."""
        usable = fuel_kg <= limit_kg
        logs = np.log10(np.maximum(np.where(usable, fuel_kg, 1.0), 1e-3))
        low, high = (logs[usable].min(), logs[usable].max()) if usable.any() else (0.0, 1.0)
        low = min(max(low, high - _MOST_DECADES), high - 0.01)
        self.show_marks([Picture(self._table[:, None], xy([0, 1], [low, high]))], (0, 1), (low, high))
        rgba = self._table[(255 * np.clip((logs - low) / (high - low), 0, 1)).astype(int)]
        return np.asarray(rgba * usable[..., None], dtype=np.uint8)
