"""The forces there are, a line to each. `ForceModel` sums every module that is imported here."""

# ruff: noqa: F401
from osvgui.astro.forces import j2
