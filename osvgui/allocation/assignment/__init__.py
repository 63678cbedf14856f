"""One stop for each OSV."""
