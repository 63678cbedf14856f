"""Who serves whom and when. Sees costs, knows no orbits."""
