"""Two-impulse transfers over departure and arrival time."""
