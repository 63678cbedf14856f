"""Orbital mechanics, in km and s: Kepler, Lambert, mean elements and the forces."""
