"""Orbit files of every kind, read as craft at the mission start."""
