"""One look for every chart. Series differ in line and marker as well as in colour."""

from typing import Any

from cycler import cycler

# Okabe and Ito's colours, which readers with a colour-vision deficiency can tell apart.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#e69f00",
    "#56b4e9",
)
INK, GREY, PALE = "#222222", "#8a8f98", "#c9ced6"
COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, INK, GREY)
MARKERS = "os^DvPX*"
ZONE_COLOURS = {"green": "#cfe9d3", "amber": "#ffe3a1", "red": "#f2a9a2"}
_DASHES = ("-", "--", "-.", ":", (0, (6, 1.5)), (0, (3, 1, 1, 1, 1, 1)), (0, (1, 2)), (0, (8, 3)))

STYLE: dict[Any, Any] = {
    "axes.axisbelow": True,
    "axes.edgecolor": GREY,
    "axes.grid": True,
    "axes.prop_cycle": cycler(color=COLOURS) + cycler(linestyle=_DASHES),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "date.converter": "concise",
    "figure.constrained_layout.use": True,
    "figure.dpi": 130,
    "figure.facecolor": "white",
    "figure.figsize": (7.6, 3.4),
    "figure.labelsize": 9.5,
    "font.size": 9,
    "grid.color": "#e8eaee",
    "legend.frameon": False,
    "lines.linewidth": 1.5,
    "lines.markersize": 4,
}
