"""A plan as sampled paths, for views and exports. `osvgui.transfer.trace` makes them."""

from dataclasses import dataclass

from osvgui.model.constants import Floats
from osvgui.model.plan import Leg
from osvgui.model.schedule import Activity


@dataclass(frozen=True, eq=False, kw_only=True)
class Segment:
    """One activity of an OSV, in at least nine samples that include both its ends. States are GCRS, in km and km/s."""

    activity: Activity
    leg: Leg  # the leg that it leads up to, flies or serves; after the last service, the last leg
    t_s: Floats  # (n,)
    states: Floats  # (n, 6)
    target_states: Floats  # (n, 6), of the leg's satellite
    mass_kg: Floats  # (n,)
    thrust: Floats  # (n, 3) unit directions; zero outside burns
    primer: Floats  # (n,) magnitude, about 1 in a burn; NaN outside the transfer


@dataclass(frozen=True, eq=False, kw_only=True)
class FuelMap:
    """Two-impulse fuel for one leg over evenly spaced times; NaN where there is no transfer."""

    depart_s: Floats  # (n,)
    arrive_s: Floats  # (m,)
    fuel_kg: Floats  # (n, m)
