"""The missions that ship with the program."""

from osvgui.formats.mission_file import SUFFIX, read_document
from osvgui.model.document import Document
from osvgui.model.errors import InputError
from osvgui.model.resources import RESOURCES

_ORIGIN = "The satellites are real (CelesTrak element sets, by SGP4 to the start); the OSVs' orbits are invented."
DESCRIPTIONS = {
    "geo": f"8 OSVs and 5 geostationary satellites. {_ORIGIN}",
    "meo": f"14 OSVs and 6 GPS satellites; most pairs are out of reach. {_ORIGIN}",
    "leo": f"8 OSVs and 5 Iridium satellites, over many revolutions. {_ORIGIN}",
    "tour-geo14": "2 OSVs tour 14 geostationary satellites in 30 days. The targets are those of Han et al. "
    "(doi 10.1016/j.asr.2022.04.034); the OSVs and time limits could not be checked against that paper.",
    "electric-geo": "A 0.5 N electric tug takes 60 days to a geostationary satellite, with any number of burns. "
    "Both are invented.",
    "drift": "Two low orbits 10° apart, which J2 brings together in 60 days from a drift orbit. Both are invented.",
    "electric-tour": f"A 0.5 N electric tug tours five geostationary satellites in 180 days. {_ORIGIN}",
    "depot": "Two tankers hand 500 kg to each of the 14 satellites of tour-geo14, and refill at a depot. "
    "The tankers are invented.",
    "tow": f"A tug takes three old geostationary satellites to the graveyard, 300 km higher. {_ORIGIN}",
    "debris-tour": "One OSV visits five rocket stages and a dead satellite in sun-synchronous orbits, whose planes J2 "
    f"brings to it over 90 days. {_ORIGIN}",
}
EXAMPLES = tuple(DESCRIPTIONS)


def load_example(name: str) -> Document:
    if name not in EXAMPLES:
        raise InputError(f"there is no example {name!r}; choose from {', '.join(EXAMPLES)}")
    return read_document(RESOURCES / "examples" / f"{name}{SUFFIX}")
