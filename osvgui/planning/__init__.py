"""The steps of the planner, which join allocation to transfers."""
