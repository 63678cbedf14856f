"""The discrete particle swarms and tabu search."""
