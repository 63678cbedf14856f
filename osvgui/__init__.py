"""Plan on-orbit servicing."""

__version__ = "1.0.0"
