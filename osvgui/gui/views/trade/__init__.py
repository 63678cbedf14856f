"""The Trade view: what to vary, and the curve or the grid that comes of it."""
