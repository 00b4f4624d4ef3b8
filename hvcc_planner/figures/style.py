"""Colours, labels and layout shared by every figure.

The hues are Okabe and Ito's, which stay distinct under the common kinds of colour blindness. The
greys are translucent, so one figure suits both the light and the dark theme.
"""

from typing import Any

import plotly.graph_objects as go

BLUE = "#0072B2"
SKY = "#56B4E9"
GREEN = "#009E73"
YELLOW = "#F0E442"
ORANGE = "#E69F00"
RED = "#D55E00"
PINK = "#CC79A7"
GREY = "#8A8F98"
FAINT = "rgba(138, 143, 152, 0.35)"
GRID = "rgba(138, 143, 152, 0.18)"

CATEGORIES = (BLUE, ORANGE, GREEN, PINK, SKY, RED, YELLOW, GREY)
SCHEDULED, DEMAND, TROUBLE = BLUE, FAINT, RED
HEAT = ((0.0, "rgba(230, 159, 0, 0.04)"), (0.5, ORANGE), (1.0, RED))

INK = {"color": "black", "width": 1}  # a marker's outline

CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,  # the button would upload the plan to Plotly
    "modeBarButtonsToRemove": ["lasso2d", "autoScale2d"],
}

_ENTITIES = str.maketrans({mark: f"&#{ord(mark)};" for mark in "&<>$%"})


def plain(text: object) -> str:
    """A user's text for a Plotly label, which would read it as HTML, TeX or a template."""
    return str(text).translate(_ENTITIES)


def shorten(text: str, length: int) -> str:
    """Cut out the middle of a long name, since names often differ only at the end."""
    tail = length // 3
    return text if len(text) <= length else f"{text[: length - tail - 1]}…{text[-tail:]}"


def new_figure(height: int, **layout: Any) -> go.Figure:
    """An empty figure with tight margins and its legend in a row on top."""
    defaults = {
        "height": height,
        "margin": {"l": 8, "r": 8, "t": 30, "b": 8},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "hoverlabel": {"align": "left"},
        # Copying and checking the default template costs more than most figures do.
        "template": {"layout": {"xaxis": {"automargin": True}, "yaxis": {"automargin": True}}},
    }
    return go.Figure(layout=defaults | layout)


def lane_axis(labels: list[str]) -> dict[str, Any]:
    """A y axis with lane `i` at `y = i`, first on top, for labels that are already `plain`.

    Numbered lanes keep Plotly from taking names such as 101 or 2027-03 for numbers or dates.
    """
    return {
        "tickmode": "array",
        "tickvals": list(range(len(labels))),
        "ticktext": labels,
        "range": [max(len(labels), 1) - 0.5, -0.5],
        "fixedrange": True,
        "showgrid": False,
        "zeroline": False,
        "automargin": True,
    }
