"""Legs with any number of burns, from impulses to spirals. docs/many-burns.md gives the method."""
