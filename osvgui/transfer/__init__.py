"""One rendezvous: bound, screen, seed, evolve, correct, verify."""
