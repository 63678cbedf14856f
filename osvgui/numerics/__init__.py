"""How kernels compile, and the vectors and linear algebra that they use. Knows no orbits."""
