"""The paper's leg: burn, coast, burn."""
