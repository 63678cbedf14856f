"""What the Sun's and the Moon's pulls have in common."""

from osvgui.numerics.jit import inlined
from osvgui.numerics.vector import Vec, dot, inverse_root, scale, step


@inlined
def tidal_pull(mu_km3_s2: float, body_km: Vec, r: Vec) -> Vec:
    """A point mass's pull on the craft less that on the Earth: μ [(b − r)/|b − r|³ − b/|b|³], in km/s²."""
    apart = step(body_km, -1.0, r)
    on_craft, on_earth = inverse_root(dot(apart, apart)) ** 3, inverse_root(dot(body_km, body_km)) ** 3
    return step(scale(mu_km3_s2 * on_craft, apart), -mu_km3_s2 * on_earth, body_km)
