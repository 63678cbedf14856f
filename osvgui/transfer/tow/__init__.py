"""A tow: from a satellite's orbit to given altitudes, at any phase and in any plane."""
