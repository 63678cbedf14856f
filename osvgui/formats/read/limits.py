"""How much an input file may hold. Each limit is far above real use, and keeps a wrong file from stalling us."""

from osvgui.model.errors import InputError

MAX_FILE_MB = 100
MAX_MISSION_MB = 500
MAX_OBJECTS = 100_000
MAX_STATES = 200_000  # in all the ephemerides of a file
MAX_LINES = 60 * MAX_OBJECTS  # a KVN message with a covariance takes about this many
MAX_COLUMNS = 256
MAX_KEYWORDS = 10_000  # in one message
MAX_DEPTH = 32


def check_keywords(keywords: int) -> None:
    if keywords > MAX_KEYWORDS:
        raise InputError(f"a message holds more than the limit of {MAX_KEYWORDS:,} keywords")


def check_count(objects: int) -> None:
    if objects > MAX_OBJECTS:
        raise InputError(f"the file holds more than the limit of {MAX_OBJECTS:,} objects or rows")


def check_states(states: int) -> None:
    if states > MAX_STATES:
        raise InputError(f"the file holds more than the limit of {MAX_STATES:,} states; export a shorter span")
