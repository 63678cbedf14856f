"""One leg's transfer, in the terms that an analyst reads: local frames, angles and distances."""

from dataclasses import dataclass

import numpy as np

from osvgui.gui.views.loading import load_trace
from osvgui.model.constants import EARTH_RADIUS_KM, Floats
from osvgui.model.plan import Leg, Plan


@dataclass(frozen=True, eq=False, kw_only=True)
class LegCurves:
    """A value or a row for each sample from departure to arrival."""

    t_s: Floats
    burns: list[slice]
    altitude_km: Floats
    range_km: Floats
    mass_kg: Floats
    primer: Floats
    thrust_angles_deg: Floats  # in the OSV's plane, from ahead toward up; out of it. NaN outside burns
    offset_km: Floats  # ahead of the target, above it, and out of its plane
    thrust: Floats  # along the same three directions


def local_axes(states: Floats) -> Floats:
    """For each state, the along-track, radial and orbit-normal unit vectors as rows."""
    radial, normal = states[:, :3], np.cross(states[:, :3], states[:, 3:])
    axes = np.stack([np.cross(normal, radial), radial, normal], axis=1)
    return np.asarray(axes / np.linalg.norm(axes, axis=2, keepdims=True))


def load_transfer(plan: Plan, leg: Leg) -> LegCurves:
    flown = [
        s for s in load_trace(plan, leg.osv) if s.leg.satellite == leg.satellite and s.activity in ("burn", "coast")
    ]
    t_s, states, targets, mass_kg, thrust, primer = (
        np.concatenate([getattr(segment, name) for segment in flown])
        for name in ("t_s", "states", "target_states", "mass_kg", "thrust", "primer")
    )
    ends = np.cumsum([len(segment.t_s) for segment in flown]).tolist()
    burns = [slice(end - len(s.t_s), end) for s, end in zip(flown, ends, strict=True) if s.activity == "burn"]

    local_thrust = np.einsum("nij,nj->ni", local_axes(states), thrust)
    angles_deg = np.full((len(t_s), 2), np.nan)
    for burn in burns:
        ahead, up, normal = local_thrust[burn].T
        in_plane = np.unwrap(np.arctan2(up, ahead))
        angles_deg[burn] = np.degrees(np.column_stack([in_plane, np.arcsin(normal.clip(-1, 1))]))

    # Arcs, not chords: a craft far along the same orbit is then ahead of its target, and not below it.
    radius_km, target_radius_km = (np.linalg.norm(rows[:, :3], axis=1) for rows in (states, targets))
    ahead, up, normal = np.einsum("nij,nj->in", local_axes(targets), states[:, :3])
    lead_rad = np.unwrap(np.arctan2(ahead, up)[::-1])[::-1]
    latitude_rad = np.arctan2(normal, np.hypot(ahead, up))
    return LegCurves(
        t_s=t_s,
        burns=burns,
        altitude_km=radius_km - EARTH_RADIUS_KM,
        range_km=np.linalg.norm(states[:, :3] - targets[:, :3], axis=1),
        mass_kg=mass_kg,
        primer=primer,
        thrust_angles_deg=angles_deg,
        offset_km=np.column_stack(
            [target_radius_km * lead_rad, radius_km - target_radius_km, target_radius_km * latitude_rad]
        ),
        thrust=local_thrust,
    )
