"""Compiled kernels on plain floats, in km and s: Kepler, Lambert, state and costate flow."""
