"""The Help menu's two pages."""

from PySide6.QtWidgets import QWidget

from osvgui import __version__
from osvgui.gui.dialogs.messages import show_page

_ABOUT = """
<h3>osvgui {version}</h3>
<p>Plans on-orbit servicing: who serves whom, when, and with which burns. MIT licence.</p>
<p><b>Method</b><br>After “Fuel-Efficient on-Orbit Service Vehicle Allocation Based on an Improved Discrete Particle
Swarm Optimization Algorithm” (doi&nbsp;10.1155/2020/5683698).</p>
<p><b>Data</b><br>The Earth is NASA's Blue Marble. The satellites of the geo, meo and leo examples come from the
US Space Force's element sets, served by CelesTrak; their OSVs are invented. The targets of tour-geo14 are those of
Han et al. (doi&nbsp;10.1016/j.asr.2022.04.034).</p>
<p><b>Built with</b><br>Qt and PySide6 (LGPL v3), pyqtgraph, NumPy, SciPy, Numba, Astropy, ERFA, boinor, sgp4
and openpyxl.</p>
"""
_GUIDE = """
<h3>From a list of satellites to a plan</h3>
<ol>
<li><b>Satellites.</b> Press Import over the table, drop a file on it (TLE, OMM, OPM, OEM, Horizons, STK, GMAT, CSV,
Excel), or paste rows.</li>
<li><b>OSVs</b>, the service vehicles. Import them, or choose Add &gt; Spread OSVs around this orbit.
Vehicle makes one electric; Role makes a satellite a depot or a tow.</li>
<li><b>Mission.</b> Set the window in which every service must end, and choose Paper or Realistic.
For tours, raise Stops per OSV.</li>
<li>Press <b>Plan</b>, then click a leg: every view follows the selection.</li>
<li>Press <b>Keep</b> to compare this plan with the next, or <b>Trade</b> to see fuel against window, thrust, burns or
fleet size.</li>
<li>Press <b>Export</b> for CSV, CCSDS OEM or an HTML report.</li>
</ol>
<p>Hover over a heading or a setting to learn what it means. Every edit can be undone.</p>
"""


def show_guide(parent: QWidget) -> None:
    show_page(parent, "Getting started", _GUIDE)


def show_about(parent: QWidget) -> None:
    show_page(parent, "About osvgui", _ABOUT.format(version=__version__))
