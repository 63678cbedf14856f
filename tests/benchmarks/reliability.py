"""How often a pair that impulses can join gets a finite-burn rendezvous, checked with SciPy; and what the GA adds."""

import argparse
import time
from itertools import islice

import numpy as np

from osvgui.astro.forces.model import TWO_BODY, WITH_J2
from osvgui.model.settings import Solver
from osvgui.transfer.result import Failure, Transfer
from osvgui.transfer.two_burn.genetic import Breeding
from osvgui.transfer.two_burn.solve import solve
from tests.oracle import transfer_faults
from tests.random_pairs import SPENDABLE_KG, affordable_pairs


def main(pairs=300, seed=0, j2=False):
    solved = false = 0
    ratios, seconds, gains = [], [], []
    for regime, request, basins in islice(affordable_pairs(seed, WITH_J2 if j2 else TWO_BODY), pairs):
        started = time.perf_counter()
        transfer = solve(request, basins, Breeding.of(Solver()), seed)
        seconds.append(time.perf_counter() - started)
        impulsive_km_s = basins[0].delta_v_km_s
        if isinstance(transfer, Failure) or transfer.fuel_kg > SPENDABLE_KG:
            outcome = f"needs {transfer.fuel_kg:.0f} kg" if isinstance(transfer, Transfer) else transfer.cause.value
            print(f"  {regime}, impulsive {1e3 * impulsive_km_s:.0f} m/s: {outcome}; {request.origin} {request.target}")
            continue
        faults = transfer_faults(request, transfer)
        solved, false = solved + (not faults), false + bool(faults)
        ratios.append(100 * (transfer.delta_v_km_s / impulsive_km_s - 1))
        first, last = (
            point.best - 1e3 * transfer.delta_v_km_s for point in (transfer.ga_curve[0], transfer.ga_curve[-1])
        )
        gains += [100 * (1 - max(last, 0) / first)] if first > 0 else []
    print(f"Verified and within the tank: {solved} of {pairs}; false: {false}")
    print("Delta-v over impulsive: median {:.2f} %, 95th percentile {:.1f} %".format(*np.percentile(ratios, [50, 95])))
    print(f"Of its seeds' excess over the final delta-v, the GA removes a median {np.median(gains):.0f} %")
    print(f"Seconds a transfer: median {np.median(seconds):.3f}, most {max(seconds):.2f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pairs", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--j2", action="store_true")
    main(**vars(parser.parse_args()))
