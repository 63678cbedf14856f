"""Two-impulse transfers: the porkchop plot of delta-v over departure and arrival time, and its local minima."""
