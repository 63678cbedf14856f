"""Three OSVs and two satellites in GEO, for tests that make many plans."""

from osvgui import Mission, Orbit, Osv, Satellite, Settings
from osvgui.model.settings import Solver


def small_mission(**settings):
    """A is near X, and B near Y. C is far from both."""
    places_deg = {"A": 0, "B": 40, "C": 90}
    osvs = [Osv(name, Orbit(42300, true_anomaly_deg=place)) for name, place in places_deg.items()]
    satellites = [Satellite(name, Orbit(42164, true_anomaly_deg=place)) for name, place in (("X", 5), ("Y", 48))]
    solver = Solver(particles=4, iterations=2, tabu_steps=1, population=6, generations=3)
    return Mission(osvs, satellites, Settings(solver=solver, **settings))
