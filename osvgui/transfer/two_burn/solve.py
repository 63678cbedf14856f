"""One verified finite-burn rendezvous: seed, evolve, correct, verify."""

import hashlib
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from osvgui.model.constants import EARTH_RADIUS_KM, Floats
from osvgui.model.progress import CurvePoint
from osvgui.transfer.request import Request
from osvgui.transfer.result import Cause, Estimate, Failure, Transfer
from osvgui.transfer.two_burn.continuation import continued
from osvgui.transfer.two_burn.corrector import Correction, correct
from osvgui.transfer.two_burn.first_guess import FirstGuess, first_guess
from osvgui.transfer.two_burn.genetic import Breeding, evolve
from osvgui.transfer.two_burn.problem import Problem
from osvgui.transfer.two_burn.steering import burns_of
from osvgui.transfer.verify.flight import fly
from osvgui.transfer.verify.verdict import verified_transfer, verify

_IN_THE_GA = 6
_WORTH_A_TRY = 0.9995  # of the best so far: finite burns rarely undercut their impulses
_AS_GOOD_AS_IMPULSES = 1.003
_RIVALS = 4  # basins tried after the first success
_SPIRAL_RAD = math.tau  # burns longer than this are slow to correct, and their basins much alike
_SPIRAL_BASINS = 2


def solve(request: Request, basins: tuple[Estimate, ...], breeding: Breeding, seed: int) -> Transfer | Failure:
    """The cheapest transfer from these basins that passes verification, if any does."""
    if docked := _without_burns(request, basins):
        return docked
    for orbit in (request.origin, request.target):
        if fly(request.forces, orbit.state(), np.array([0.0, orbit.period_s])).lowest_altitude_km < request.floor_km:
            return Failure(Cause.UNDER_FLOOR)
    if not basins:
        return Failure(Cause.NOT_FOUND)
    basins = tuple(basin for basin in basins if basin.delta_v_km_s <= 2 * basins[0].delta_v_km_s)
    seeds = [first_guess(request, basin) for basin in basins[: min(_IN_THE_GA, breeding.population // 2)]]
    # The stream depends on the request alone, so neither the worker nor the order of tasks shows in the result.
    stream = int.from_bytes(hashlib.sha256(_identity(request, seed)).digest()[:4])
    evolution = evolve(seeds, breeding, stream)

    best: Transfer | None = None
    rivals = 0
    # With J2 a screen is approximate, the more so the lower the orbit, and dearer basins may yet win.
    doubt = 30 * request.forces.parameters.j2 * (EARTH_RADIUS_KM / min(request.origin.a_km, request.target.a_km)) ** 4
    order = [*np.argsort(evolution.fitness_km_s, kind="stable").tolist(), *range(len(seeds), len(basins))]
    for index in order[:_SPIRAL_BASINS] if seeds[0].burns_rad > _SPIRAL_RAD else order:
        hopeless = best and basins[index].delta_v_km_s * (1 - doubt) > _WORTH_A_TRY * best.delta_v_km_s
        if hopeless or (rivals >= _RIVALS and index > 0):
            continue
        rivals += best is not None
        evolved = index < len(seeds)
        one = seeds[index] if evolved else first_guess(request, basins[index])
        for correction in _corrections(one, evolution.champions[index] if evolved else None):
            if not best or correction.delta_v_km_s < best.delta_v_km_s:
                best = _verified(request, one.problem, correction, evolution.curve) or best
            if best and best.delta_v_km_s < _AS_GOOD_AS_IMPULSES * basins[index].delta_v_km_s:
                break
    return best or Failure(Cause.NOT_FOUND)


def _identity(request: Request, seed: int) -> bytes:
    orbits = (*vars(request.origin).values(), *vars(request.target).values())
    return np.array([seed, *orbits, *request.vehicle, request.open_s, request.close_s], dtype="<f8").tobytes()


def _corrections(seed: FirstGuess, champion: Floats | None) -> Iterator[Correction]:
    """Rendezvous in one basin: from the GA's champion, then from the impulses by way of ever weaker engines."""
    problem = seed.problem
    if champion is not None and (correction := correct(problem, champion)):
        yield correction
        if seed.burns_rad > _SPIRAL_RAD:
            return
    if correction := continued(seed):
        yield correction


def _verified(
    request: Request, problem: Problem, correction: Correction, curve: tuple[CurvePoint, ...]
) -> Transfer | None:
    for _ in range(4):
        burns = burns_of(problem, correction.x)
        verdict = verify(request, burns)
        if isinstance(transfer := verified_transfer(request, burns, verdict), Transfer):
            return replace(transfer, primer=tuple(correction.primer.tolist()), ga_curve=curve)
        if transfer.cause != Cause.UNDER_FLOOR:
            break
        # The corrector watches the coast only; a burn, or J2, may take the path lower.
        problem = problem._replace(
            least_radius_km=problem.least_radius_km + request.floor_km - verdict.lowest_altitude_km + 2
        )
        if not (higher := correct(problem, correction.x)):
            break
        correction = higher
    return None


def _without_burns(request: Request, basins: tuple[Estimate, ...]) -> Transfer | None:
    if basins and basins[0].delta_v_km_s > 1e-3:
        return None
    transfer = verified_transfer(request, ())
    return transfer if isinstance(transfer, Transfer) else None
