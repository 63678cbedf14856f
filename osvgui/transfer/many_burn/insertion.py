"""One more burn, where the primer's magnitude peaks above 1 in a coast: a small burn there saves more than it costs."""

import numpy as np

from osvgui.transfer.many_burn.burns import Cells, burn_count, cells_of, optimised_burns
from osvgui.transfer.many_burn.mesh import RELAXED
from osvgui.transfer.many_burn.optimiser import Solution
from osvgui.transfer.many_burn.primer import primer_along
from osvgui.transfer.many_burn.pruning import effort_for

_MOST_BURNS = 16  # with more, the relaxed problem has placed them better than one more could
_ROUNDS = 4
_PEAK = 1.004
_FIRST_SHARE = 0.005  # of the leg's delta-v
_GAIN = 0.9998


def with_more_burns(solution: Solution) -> Solution:
    """For as long as each lowers the cost. The relaxed problem's cells and samples may have stepped over its place."""
    for _ in range(_ROUNDS if burn_count(solution) <= _MOST_BURNS else 0):
        if not (more := with_one_more_burn(solution)) or not more.cost < _GAIN * solution.cost:
            break
        solution = more
    return solution


def with_one_more_burn(solution: Solution) -> Solution | None:
    mesh, trajectory, primer = primer_along(solution)
    magnitudes = np.where(mesh.kind == RELAXED, np.linalg.norm(primer, axis=1), 0.0)
    if not magnitudes[peak := int(np.argmax(magnitudes))] > _PEAK:
        return None
    cells, longitude_rad = cells_of(solution), mesh.longitude_rad[peak]
    size = min(_FIRST_SHARE * solution.cost, 0.1 * trajectory.capacity[peak])
    burn = int(np.searchsorted(np.mean(cells.extents_rad(), axis=0), longitude_rad))
    place = int(np.searchsorted(cells.burn, burn))
    more = Cells(
        burn=np.insert(cells.burn + (cells.burn >= burn), place, burn),
        centre_rad=np.insert(cells.centre_rad, place, longitude_rad),
        width_rad=np.insert(cells.width_rad, place, mesh.width_rad[peak] * size / trajectory.capacity[peak]),
        delta_v=np.insert(cells.delta_v, place, primer[peak] * size / magnitudes[peak], axis=0),
        speed=np.insert(cells.speed, place, 1.0),  # these two only choose how fine its first cells are
        e=np.insert(cells.e, place, 0.0),
        day=np.insert(cells.day, place, -1),
    )
    return optimised_burns(more, solution, effort_for(len(more.burn)))
