"""The primer's magnitude along a leg, which shows whether its burns obey Pontryagin's principle."""

import math
from typing import NamedTuple

import numpy as np

from osvgui.model.constants import Floats
from osvgui.model.plan import Burn
from osvgui.transfer.many_burn.floor import Cuts
from osvgui.transfer.many_burn.mesh import FIRST, LAST, RELAXED, Mesh, Steering, cell_rad
from osvgui.transfer.many_burn.optimiser import Solution
from osvgui.transfer.many_burn.sensitivity import SIZE, blank_sensitivity, linearise
from osvgui.transfer.many_burn.steering import nodes_of
from osvgui.transfer.many_burn.trajectory import SLIP, F, G, Trajectory, trajectory_of

_PER_REVOLUTION = 16
_FEWEST_SAMPLES = 400
_MOST_SAMPLES = 4000  # with more, only the peaks, the troughs and the burns' edges are kept


class PrimerHistory(NamedTuple):
    times_s: tuple[float, ...]
    magnitudes: tuple[float, ...]


def primer_along(solution: Solution) -> tuple[Mesh, Trajectory, Floats]:
    """The primer at each node of a mesh that covers the coasts too.

    p = −Gᵀλ/(g·λ): the saving that a unit of delta-v buys, over its price in fuel.
    """
    mesh, steering, cuts = _with_coasts(solution)
    trajectory = trajectory_of(solution.problem, mesh, steering)
    linear = blank_sensitivity(trajectory)
    rows = linearise(solution.problem, mesh, trajectory, cuts, linear)
    weighted = np.einsum("r,nrc->nc", solution.multipliers[:rows], linear.gains[:, :rows])
    return mesh, trajectory, -weighted[:, :SIZE] / weighted[:, SIZE:]


def primer_history(solution: Solution, burns: tuple[Burn, ...], open_s: float, close_s: float) -> PrimerHistory:
    """Over the whole window."""
    problem, (mesh, trajectory, primer) = solution.problem, primer_along(solution)
    magnitudes = np.linalg.norm(primer, axis=1)

    # The model's clock is set to the real one at each burn's edges.
    nodes, edges = nodes_of(problem, mesh, trajectory), np.flatnonzero(np.isin(mesh.kind, (FIRST, LAST)))
    times_s = open_s + problem.unit_s * nodes.time
    times_s[edges] += problem.unit_s * nodes.duration[edges] * np.where(mesh.kind[edges] == FIRST, -1, 1)
    edges_s = np.array([(burn.start_s, burn.end_s) for burn in burns]).ravel()
    times_s += np.interp(np.arange(len(times_s)), edges, edges_s - times_s[edges])
    times_s[edges] = edges_s

    kept = np.isfinite(magnitudes) & (times_s >= open_s) & (times_s <= close_s)
    if len(times_s) > _MOST_SAMPLES:
        turning = np.diff(np.sign(np.diff(magnitudes)), prepend=0, append=0) != 0
        kept &= turning | np.isin(mesh.kind, (FIRST, LAST))
    order = np.argsort(times_s[kept], kind="stable")
    return PrimerHistory(tuple(times_s[kept][order].tolist()), tuple(magnitudes[kept][order].round(5).tolist()))


def _with_coasts(solution: Solution) -> tuple[Mesh, Steering, Cuts]:
    """The mesh of burns, with idle nodes all along its coasts."""
    problem, mesh, trajectory = solution[:3]
    (delta_v, shifts), first, last = trajectory.steering, mesh.kind == FIRST, mesh.kind == LAST
    ignitions_rad = (mesh.longitude_rad - trajectory.burn_rad)[first] + shifts[mesh.shift[first]]
    cut_offs_rad = (mesh.longitude_rad + trajectory.burn_rad + trajectory.states[1:, SLIP])[last]
    e = float(np.hypot(trajectory.states[:, F], trajectory.states[:, G]).max())
    width_rad = min(cell_rad(e, _PER_REVOLUTION), (mesh.end_rad - problem.start_rad) / _FEWEST_SAMPLES)
    idle_rad = np.arange(problem.start_rad, mesh.end_rad, width_rad)
    begun = np.searchsorted(ignitions_rad, idle_rad, side="right")
    coasting = idle_rad > np.append(-math.inf, cut_offs_rad)[begun]
    places = np.append(np.flatnonzero(first), len(first))[begun[coasting]]

    longer = mesh._replace(
        longitude_rad=np.insert(mesh.longitude_rad, places, idle_rad[coasting]),
        width_rad=np.insert(mesh.width_rad, places, width_rad),
        kind=np.insert(mesh.kind, places, RELAXED),
        burn=np.insert(mesh.burn, places, 0),
        shift=np.insert(mesh.shift, places, 0),
        repeats=np.insert(mesh.repeats, places, 1.0),
        skipped=np.insert(mesh.skipped, places, 0.0),
    )
    node = solution.cuts.node
    cuts = Cuts(np.where(node < 0, -1, node + np.searchsorted(places, node, side="right")), solution.cuts.longitude_rad)
    return longer, Steering(np.insert(delta_v, places, 0.0, axis=0), shifts), cuts
