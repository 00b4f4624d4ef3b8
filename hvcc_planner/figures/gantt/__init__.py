"""Gantt charts as HTML, since Plotly can neither drag a bar nor keep its time axis in view.

Python writes the bars, in minutes. chart.css turns those into places, and chart.js adds the axis,
the zoom, hovering and dragging. The dashboard, the report and the printed sheet share all three.
"""

from hvcc_planner.figures.gantt.colours import COLOURINGS, PHASES
from hvcc_planner.figures.gantt.markup import GANTTS, SCRIPT, STYLE, drawing, standalone

__all__ = ["COLOURINGS", "GANTTS", "PHASES", "SCRIPT", "STYLE", "drawing", "standalone"]
