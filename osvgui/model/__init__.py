"""Plain, frozen data and its validation. Needs nothing heavier than numpy."""
