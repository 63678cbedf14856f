"""The views of one leg."""
