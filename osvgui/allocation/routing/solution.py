"""Changes to a packed solution that leave it timed, and within the fleet's size and the depots' stock."""

from osvgui.allocation.routing.options import Records
from osvgui.allocation.routing.refills import share_stock
from osvgui.allocation.routing.tables import Tables
from osvgui.allocation.routing.timing import Scratch, time_route
from osvgui.numerics.jit import inner, kernel


@inner
def remove_call(route: Records, place: int) -> None:
    route[0]["calls"] -= 1
    for later in range(place, route[0]["calls"] + 1):
        route[later]["stop"] = route[later + 1]["stop"]


@inner
def mend_route(tables: Tables, scratch: Scratch, osv: int, route: Records) -> None:
    """Time a route, without the calls that cannot be made."""
    while True:
        failed = time_route(tables, scratch, osv, route)
        if not failed:
            return
        remove_call(route, failed)


@kernel
def mend(tables: Tables, scratch: Scratch, solution: Records) -> tuple[float, float]:
    """Time every route, and settle the refills. Gives the least fuel left, and the total burnt.

    While the stock falls short, the route that refills most often loses its last call.
    """
    for osv in range(len(solution)):
        mend_route(tables, scratch, osv, solution[osv])
    while True:
        enough, least_kg, total_kg = share_stock(tables, solution, scratch.stock_kg)
        if enough:
            return least_kg, total_kg
        most = 0
        for osv in range(len(solution)):
            if solution[osv, 0]["refills"] >= solution[most, 0]["refills"]:
                most = osv
        solution[most, 0]["calls"] -= 1
        mend_route(tables, scratch, most, solution[most])
