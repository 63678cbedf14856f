"""The forces there are. `ForceModel` sums every module that is imported here."""

# ruff: noqa: F401
from osvgui.astro.forces import drag, geopotential, j2, moon, sun, sunlight
