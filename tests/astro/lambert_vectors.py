"""The package's planar Lambert solver in the textbooks' terms: vectors in, vectors out."""

from osvgui.astro.lambert import solve, speeds, transfer_normal, triangle
from osvgui.numerics.jit import kernel
from osvgui.numerics.vector import cross, norm, scale, step


@kernel
def lambert(r1, r2, tof_s, revs, sense):
    """(v1, v2) on the left branch, then on the right; NaN where there is none."""
    r1_km, r2_km = norm(r1), norm(r2)
    u1, u2 = scale(1 / r1_km, r1), scale(1 / r2_km, r2)
    normal = transfer_normal(u1, u2, sense)
    shape = triangle(r1_km, r2_km, u1, u2, normal, tof_s)
    left, right = solve(shape, revs)
    a, b = speeds(shape, left, r1_km, r2_km), speeds(shape, right, r1_km, r2_km)
    t1, t2 = cross(normal, u1), cross(normal, u2)
    return (
        (step(scale(a[0], u1), a[1], t1), step(scale(a[2], u2), a[3], t2)),
        (step(scale(b[0], u1), b[1], t1), step(scale(b[2], u2), b[3], t2)),
    )
