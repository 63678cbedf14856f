"""Several legs for each OSV: tours, refills and tows."""
