"""Legs for OSVs that may thrust only in sunlight."""
