"""Draws one panel of grouped bars, of boxes, of a CDF or of a Pareto front in matplotlib."""

from collections.abc import Callable, Iterator
from typing import Any

SLOT_SHARE = 0.8
HATCHES = (None, "///", "..", "xxx", "\\\\\\", "---", "++", "||")
MARKERS = "^osDv<>p"

# Each function takes the axes, the panel's rows, the figure's description and the colour of each series. It returns
# what stands for each series in a legend.
Drawer = Callable[[Any, Any, dict[str, Any], dict[str, str]], dict[str, Any]]


def drawer_of(about: dict[str, Any]) -> Drawer | None:
    """Returns the function for a figure, unless it is of a kind that the report also chooses by itself."""
    if about.get("grouped"):
        return draw_bars
    return {"box": draw_boxes, "cdf": draw_cdf, "pareto": draw_pareto}.get(about["kind"])


def look_of(series: str, colours: dict[str, str], looks: Any) -> Any:
    return looks[list(colours).index(series) % len(looks)]


def lanes(rows: Any, about: dict[str, Any], colours: dict[str, str]) -> Iterator[tuple[str, Any, Any, float]]:
    """Yields each series with its rows, the middles of their marks, and the width of a mark."""
    own = [series for series in colours if series not in (about.get("roles") or {})]
    width = SLOT_SHARE / len(own)
    for series, its_rows in rows.groupby("series", sort=False):
        if series in own:
            yield series, its_rows, its_rows.place + (own.index(series) + 0.5) * width - SLOT_SHARE / 2, width


def draw_bars(ax: Any, rows: Any, about: dict[str, Any], colours: dict[str, str]) -> dict[str, Any]:
    handles = {}
    spans = {}
    for series, bars, middles, width in lanes(rows, about, colours):
        shift = (middles - bars.place).iloc[0]
        spans[series] = (shift - width / 2, shift + width / 2)
        hatch = look_of(series, colours, HATCHES)
        handles[series] = ax.bar(middles, bars.y, 0.9 * width, color=colours[series], hatch=hatch, edgecolor="white")
        ax.vlines(middles, bars.low, bars.high, color="black")
    for series in about.get("roles") or {}:
        bound = rows[rows.series == series]
        # A bound that belongs to one series is named after it, and crosses only its bars.
        left, right = spans.get(series.rpartition(": ")[0], (-0.45, 0.45))
        handles[series] = ax.hlines(bound.y, bound.place + left, bound.place + right, "black", linestyles="dashed")
    return handles


def draw_boxes(ax: Any, rows: Any, about: dict[str, Any], colours: dict[str, str]) -> dict[str, Any]:
    handles = {}
    for series, boxes, middles, width in lanes(rows, about, colours):
        colour, half = colours[series], 0.41 * width
        ax.vlines(middles, boxes.low, boxes.q1, color=colour, linewidth=1)
        ax.vlines(middles, boxes.q3, boxes.high, color=colour, linewidth=1)
        for heights, reach in ((boxes.low, half / 2), (boxes.high, half / 2), (boxes.y, half)):
            ax.hlines(heights, middles - reach, middles + reach, color=colour, linewidth=1)
        for box in ax.bar(middles, boxes.q3 - boxes.q1, 2 * half, bottom=boxes.q1, fill=False, edgecolor=colour):
            box.sticky_edges.y.clear()  # The axis must not start at the foot of a box.
        handles[series] = ax.plot(middles, boxes.y, look_of(series, colours, MARKERS), markersize=4, color=colour)[0]
    return handles


def draw_cdf(ax: Any, rows: Any, about: dict[str, Any], colours: dict[str, str]) -> dict[str, Any]:
    handles = {}
    for series, steps in rows.dropna(subset="y").groupby("series", sort=False):
        style = {"color": colours[series], "marker": look_of(series, colours, MARKERS), "markersize": 4}
        corners = [steps.x.iloc[0], *steps.x], [0, *steps.y]
        handles[series] = ax.step(*corners, where="post", markevery=0.25, **style)[0]
    return handles


def draw_pareto(ax: Any, rows: Any, about: dict[str, Any], colours: dict[str, str]) -> dict[str, Any]:
    handles = {}
    if about.get("one_front"):
        front = rows[rows.front].sort_values("x")
        ax.plot(front.x, front.y, color="grey")
    for series, points in rows.groupby("series", sort=False):
        colour, marker = colours[series], look_of(series, colours, MARKERS)
        front, dominated = points[points.front], points[~points.front]
        for some, alpha in ((dominated, 0.3), (front, 1)):
            ax.hlines(some.y, some.x_low, some.x_high, color=colour, alpha=alpha, linewidth=0.6)
            ax.vlines(some.x, some.low, some.high, color=colour, alpha=alpha, linewidth=0.6)
        ax.plot(dominated.x, dominated.y, marker, markersize=4, color=colour, alpha=0.3)
        line = "" if about.get("one_front") else "-"
        handles[series] = ax.plot(front.x, front.y, marker + line, markersize=5, color=colour)[0]
    return handles
