"""Planning cases that are not shipped as examples, and the yardsticks of all cases."""

from pathlib import Path

import osvgui
from osvgui.formats.mission.examples import EXAMPLES

FOLDER = Path(__file__).parent

# The worst leg and the total in kg, from a dense two-impulse grid with exact allocation, computed apart from osvgui.
YARDSTICKS_KG = {
    "geo": (74.529, 206.820),
    "meo": (208.592, 909.544),
    "leo": (54.860, 250.320),
    "geo-40": (54.791, 886.196),
}
# The same with any number of burns, from a separate convex optimiser.
MANY_BURN_YARDSTICKS_KG = {"geo": (73.40, 194.4), "meo": (165.26, 779.3), "leo": (49.84, 226.8)}


def case(name, **settings):
    if name in EXAMPLES:
        return osvgui.load(example=name, **settings)
    return osvgui.load(osvs=FOLDER / name / "osvs.csv", satellites=FOLDER / name / "satellites.csv", **settings)


def case_arguments(name):
    if name in EXAMPLES:
        return ["--example", name]
    return ["--osvs", str(FOLDER / name / "osvs.csv"), "--satellites", str(FOLDER / name / "satellites.csv")]
