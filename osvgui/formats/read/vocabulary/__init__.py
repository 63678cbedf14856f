"""The words that files use: for quantities and their units, frames, and times."""
