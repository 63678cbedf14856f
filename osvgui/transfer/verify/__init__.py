"""Flies exported burns again, with physics that the solvers do not share."""
