"""Gives matplotlib's axes the scales, the ranges and the legend that a figure's keys ask for."""

from typing import Any

# matplotlib's names for the corners.
CORNERS = {
    "top-left": "upper left",
    "top-right": "upper right",
    "bottom-left": "lower left",
    "bottom-right": "lower right",
}


def ends_of(about: dict[str, Any], key: str) -> tuple[float | None, float | None]:
    """Returns the ends of a range. One that is None follows the data."""
    ends = about.get(key) or {}
    return ends.get("low"), ends.get("high")


def set_axes(ax: Any, about: dict[str, Any]) -> None:
    """Call this after the data are drawn, since an open end stays where they have put it."""
    # A list has its names down the side, and its values from left to right.
    set_scale, set_ends = (ax.set_xscale, ax.set_xlim) if about["kind"] == "list" else (ax.set_yscale, ax.set_ylim)
    if about.get("y_scale") == "log":
        set_scale("log")
    if about.get("y_range"):
        set_ends(*ends_of(about, "y_range"))
    if about.get("x_range"):
        ax.set_xlim(*ends_of(about, "x_range"))


def add_legend(ax: Any, about: dict[str, Any]) -> None:
    if about.get("legend") != "none":
        ax.legend(fontsize="small", loc=CORNERS.get(about.get("legend", ""), "best"))


def colour_norm(values: Any, about: dict[str, Any]) -> Any:
    """Returns the scale of a heat map's colours."""
    from matplotlib import colors

    is_log = about.get("y_scale") == "log"
    shown = values[values > 0] if is_log else values
    low, high = ends_of(about, "y_range")
    norm = colors.LogNorm if is_log else colors.Normalize
    return norm(shown.min() if low is None else low, shown.max() if high is None else high)
