"""The parts of the mission file, and the examples."""
