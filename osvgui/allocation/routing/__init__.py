"""Several stops for each OSV."""
