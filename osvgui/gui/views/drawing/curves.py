"""A population's progress, drawn the same way for swarms and for the GA."""

import numpy as np

from osvgui.gui.shell import theme
from osvgui.gui.views.drawing.legend import Key
from osvgui.gui.views.drawing.marks import Area, Colour, Dots, Line, Mark, xy
from osvgui.model.constants import Floats


def population_marks(x: Floats, best_mean_worst: Floats, colour: Colour) -> list[Mark]:
    """The second argument has a row for each x."""
    rows = np.column_stack([x, best_mean_worst])
    x, best, mean, worst = rows[np.isfinite(rows).all(axis=1)].T
    return [
        Area(np.vstack([xy(x, best), xy(x, worst)[::-1]]), theme.faded(colour, 0.12)),
        Line(xy(x, worst), theme.faded(colour, 0.7), 1.0),
        Line(xy(x, mean), colour, 1.4, dashed=True),
        Line(xy(x, best), colour, 2.2),
        Dots(xy(x[-1:], best[-1:]), colour, 6),
    ]


def population_keys() -> list[Key]:
    colour = theme.current().muted
    return [Key("best", "line", colour), Key("mean", "dashed", colour), Key("worst", "hairline", colour)]
