"""The cheapest two-impulse transfer between two given instants: one cell of a screen."""

import math

from osvgui.astro.forces.model import ForceModel
from osvgui.astro.lambert import solve, speeds, transfer_normal, triangle
from osvgui.astro.mean_orbit import POLE, Drift, drift_of
from osvgui.model.constants import EARTH_RADIUS_KM, MU_KM3_S2
from osvgui.numerics.jit import inlined, inner
from osvgui.numerics.vector import Vec, cross, dot, norm, scale, step, turn, unit

Impulses = tuple[float, Vec, Vec]
"""The total in km/s, infinite if there is no transfer, and the two velocity changes."""

_LONGEST_WALK = 200
_NONE = (math.inf, (0.0, 0.0, 0.0), (0.0, 0.0, 0.0))


@inner
def passes_perigee(radial1: float, radial2: float, sweeps_half: bool, revs: int) -> bool:
    """From the radial speed at each end of an arc, and whether its last turn is more than half done."""
    return revs > 0 or radial1 < 0 < radial2 or (sweeps_half and (radial1 < 0) == (radial2 < 0))


@inner
def _perigee_is_low(radius_km: float, radial1: float, transverse1: float, floor_km: float) -> bool:
    p_km = (radius_km * transverse1) ** 2 / MU_KM3_S2
    e_squared = (p_km / radius_km - 1.0) ** 2 + radial1**2 * p_km / MU_KM3_S2
    return p_km < (EARTH_RADIUS_KM + floor_km) * (1.0 + math.sqrt(e_squared))


@inner
def _revolutions(alpha: float, tof_s: float) -> float:
    return tof_s * math.sqrt(MU_KM3_S2 * max(alpha, 0.0) ** 3) / math.tau


@inlined
def plane_of(r1: Vec, v1: Vec, r2: Vec, v2: Vec, cap_km_s: float) -> tuple[float, float, Vec, Vec, Vec, float]:
    """Both radii and directions, the transfer's normal, and the square of what the plane change leaves of the cap."""
    radius1, radius2 = norm(r1), norm(r2)
    out1, out2 = scale(1.0 / radius1, r1), scale(1.0 / radius2, r2)
    normal = transfer_normal(out1, out2, cross(r1, v1))
    return radius1, radius2, out1, out2, normal, cap_km_s**2 - (abs(dot(v1, normal)) + abs(dot(v2, normal))) ** 2


@inner
def two_body_impulses(r1: Vec, v1: Vec, r2: Vec, v2: Vec, tof_s: float, cap_km_s: float, floor_km: float) -> Impulses:
    """The best over revolutions and branches, in the OSV's own direction of motion, if it costs under the cap."""
    radius1, radius2, out1, out2, normal, slack_squared = plane_of(r1, v1, r2, v2, cap_km_s)
    if not (slack_squared > 0 and tof_s > 0):
        return _NONE
    side1, side2 = dot(v1, normal), dot(v2, normal)
    along1, along2 = cross(normal, out1), cross(normal, out2)
    up1, on1, up2, on2 = dot(v1, out1), dot(v1, along1), dot(v2, out2), dot(v2, along2)

    # What the plane change leaves of the cap bounds the transfer's energy, and so its revolutions.
    slack, speed1, speed2 = math.sqrt(slack_squared), math.sqrt(up1**2 + on1**2), math.sqrt(up2**2 + on2**2)
    alpha = 1.0 / radius1 + 1.0 / radius2 - 0.5 * (speed1**2 + speed2**2) / MU_KM3_S2
    reach = max(speed1, speed2) * slack / MU_KM3_S2
    fewest = int(_revolutions(alpha - reach - 0.5 * slack_squared / MU_KM3_S2, tof_s))
    shape = triangle(radius1, radius2, out1, out2, normal, tof_s)
    if not shape[1] < 1e9:
        return _NONE
    most = min(int(_revolutions(alpha + reach, tof_s)), int(shape[1] / math.pi))
    natural = min(max(int(_revolutions(alpha, tof_s) + math.copysign(0.25, shape[0])), fewest), most)

    # The cost has one valley over the revolutions: walk down into it from the natural count.
    best, found = cap_km_s, (math.nan, 0.0, 0.0, 0.0)
    revs, way, previous, at_natural = natural, 1, math.inf, math.inf
    while fewest <= revs <= most and abs(revs - natural) < _LONGEST_WALK:
        here = math.inf
        for x in solve(shape, revs):
            if math.isnan(x):
                continue
            arc = speeds(shape, x, radius1, radius2)
            cost = math.sqrt((arc[0] - up1) ** 2 + (arc[1] - on1) ** 2 + side1**2)
            cost += math.sqrt((arc[2] - up2) ** 2 + (arc[3] - on2) ** 2 + side2**2)
            dips = _perigee_is_low(radius1, arc[0], arc[1], floor_km) and passes_perigee(
                arc[0], arc[2], shape[0] < 0, revs
            )
            if cost < here and not dips:
                here = cost
                if cost < best:
                    best, found = cost, arc
        if revs == natural:
            at_natural = here
        if way > 0 and (revs == most or not here < previous):
            revs, way, previous = natural - 1, -1, at_natural
        elif here > previous:
            break
        else:
            revs, previous = revs + way, here
    if math.isnan(found[0]):
        return _NONE
    leaving, arriving = step(scale(found[0], out1), found[1], along1), step(scale(found[2], out2), found[3], along2)
    return best, step(leaving, -1.0, v1), step(v2, -1.0, arriving)


@inner
def impulses(
    r1: Vec, v1: Vec, r2: Vec, v2: Vec, tof_s: float, cap_km_s: float, floor_km: float, forces: ForceModel
) -> Impulses:
    """As `two_body_impulses`, between mean states, on a transfer orbit that drifts as J2 makes it.

    Turning the target back by the transfer's drift leaves a two-body problem. The drift depends on the answer,
    so it is iterated, by the secant rule for the node; a small error that is left is charged as delta-v.
    """
    if forces.keplerian:
        return two_body_impulses(r1, v1, r2, v2, tof_s, cap_km_s, floor_km)
    rates = scale(0.5, step(drift_of(forces, r1, v1), 1.0, drift_of(forces, r2, v2)))
    sense = unit(cross(r1, v1))
    motion = norm(v2) / norm(r2)
    best, node_before, error_before = _NONE, 0.0, 0.0
    for attempt in range(4):
        node_rad, perigee_rad = rates[0] * tof_s, rates[1] * tof_s
        r, v = turn(r2, POLE, -node_rad), turn(v2, POLE, -node_rad)
        normal = transfer_normal(unit(r1), unit(r), sense)
        r, v = turn(r, normal, -perigee_rad), turn(v, normal, -perigee_rad)
        cost, first, second = two_body_impulses(r1, v1, r, v, tof_s * rates[2], 1.5 * cap_km_s, floor_km)
        if cost == math.inf:
            break
        actual = drift_of(forces, r1, step(v1, 1.0, first))
        if not abs(actual[2] - 1.0) < 0.0108:  # an arc so near a straight fall has no secular drift to speak of
            actual = Drift(0.0, 0.0, 1.0)
        error = actual[0] - rates[0]
        lag = (abs(actual[1] - rates[1]) + motion * abs(actual[2] - rates[2])) / (2.0 + 1.5 * motion * tof_s)
        charge = (abs(error) + lag) * tof_s * norm(v2)
        if charge <= 0.1 * cost + 1e-4 and cost + charge < min(best[0], cap_km_s):
            best = cost + charge, first, turn(turn(second, normal, perigee_rad), POLE, node_rad)
        if charge < 1e-3 * cost:
            break
        share = (node_before - rates[0]) / (error - error_before) if attempt else 1.0
        node = rates[0] + error * (share if abs(share) < 3.0 else 1.0)
        node_before, error_before, rates = rates[0], error, (node, actual[1], actual[2])
    return best
