"""Two invented craft that are docked in GEO, and so share their elements, beside one that is about to come down."""

from datetime import UTC, datetime

from tests.formats.samples import with_checksum

EPOCH = datetime(2026, 4, 27, 6, tzinfo=UTC)
LATER = datetime(2026, 7, 24, tzinfo=UTC)


def element_set(
    name, number, day=117.25, orbit="  2.4000  71.5000 0004000  33.0000 139.9705  1.00271000", drag="00000-0"
):
    first = f"1 {number}U 24{number % 1000:03}A   26{day:012.8f}  .00000000  00000-0  {drag} 0  999"
    return f"{name}\n{with_checksum(first)}\n{with_checksum(f'2 {number} {orbit} 1234')}\n"


TUG = element_set("TUG", 90011)
CLIENT = element_set("CLIENT 10-02", 90012)
FALLING = element_set("FALLING", 90013, orbit=" 51.6400  72.5000 0001500 120.4000  50.7000 16.10000000", drag="20000-2")
