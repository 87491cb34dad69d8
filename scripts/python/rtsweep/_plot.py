"""Draws the numbers of a figure in matplotlib. docs/figures.md says what their columns and their description mean."""

import math
from typing import Any

from rtsweep._command import BadInput
from rtsweep._plot_kinds import drawer_of
from rtsweep._plot_look import add_legend, colour_norm, set_axes

PANEL_INCHES = (4.4, 3.3)
MOST_PANELS_IN_A_ROW = 3
MOST_HEAT_TICKS = 8


def plot(data: Any, about: dict[str, Any], axes: Any, panel: str | None) -> Any:
    """Draws each panel on one of the axes. It returns those, or the only one."""
    panels = dict(list(data.groupby("panel", sort=False))) if "panel" in data else {"": data}
    if panel is not None:
        if panel not in panels:
            raise BadInput(f"there is no panel {panel!r} (there are: {', '.join(panels) or 'none'})")
        panels = {panel: panels[panel]}
    all_axes = new_axes(len(panels)) if axes is None else listed(axes)
    if len(all_axes) < len(panels):
        names = ", ".join(map(repr, panels))
        raise BadInput(f"the figure has {len(panels)} panels ({names}); give as many axes, or choose one with panel=")
    # A series has the same colour in every panel.
    colours = {series: f"C{index}" for index, series in enumerate(data.series.unique())}
    in_legend: set[str] = set()
    for ax, (title, rows) in zip(all_axes, panels.items(), strict=False):
        if about["kind"] == "heat":
            draw_heat(ax, rows, about, colour_norm(data.y, about))
        else:
            handles = Panel(ax, rows, about, title).draw(colours)
            if len(colours) > 1 and handles.keys() - in_legend:
                add_legend(ax, about)
                in_legend |= handles.keys()
        if about["kind"] != "scatter":
            ax.set_title(verbatim(title))
    if about["kind"] != "heat":
        for ax in all_axes[: len(panels)]:
            set_axes(ax, about)
    return all_axes[0] if len(panels) == 1 else all_axes[: len(panels)]


def new_axes(count: int) -> list[Any]:
    try:
        from matplotlib import pyplot
    except ImportError:
        raise ImportError("figure.plot needs matplotlib; install that, or draw figure.data in another way") from None
    columns = min(count, MOST_PANELS_IN_A_ROW)
    rows = math.ceil(count / columns)
    size = (PANEL_INCHES[0] * columns, PANEL_INCHES[1] * rows)
    axes = listed(pyplot.subplots(rows, columns, figsize=size, sharey=True, layout="constrained")[1])
    for unused in axes[count:]:
        unused.remove()
    return axes[:count]


def listed(axes: Any) -> list[Any]:
    return [axes] if hasattr(axes, "plot") else list(getattr(axes, "flat", axes))


def verbatim(text: str) -> str:
    """Keeps matplotlib from reading the text between two $ as a formula."""
    return text.replace("$", r"\$")


class Panel:
    """One panel of any figure but a heat map."""

    def __init__(self, ax: Any, rows: Any, about: dict[str, Any], title: str) -> None:
        self.ax = ax
        self.about = about
        self.kind = about["kind"]
        self.roles = about.get("roles") or {}
        self.x_label = about.get("x_label") or title
        is_trend = rows.series.map(self.roles.get) == "trend"
        values = rows.x[~is_trend]
        has_names = self.kind in ("bar", "box", "list") or not all(map(is_number, values.dropna()))
        # On an axis of names, the first is at 0, the second at 1, and so on. A trend has its positions already.
        self.names = list(values.unique()) if has_names else []
        places = [
            self.names.index(x) if has_names and not trend else x for x, trend in zip(rows.x, is_trend, strict=True)
        ]
        self.rows = rows.assign(place=[float(place) for place in places])
        self.bar_tops = dict.fromkeys(range(len(self.names)), 0.0)

    def draw(self, colours: dict[str, str]) -> dict[str, Any]:
        """Draws the series, and returns what stands for each in a legend."""
        drawer = drawer_of(self.about)
        handles = drawer(self.ax, self.rows, self.about, colours) if drawer else self.draw_by_role(colours)
        for series, handle in handles.items():
            handle.set_label(verbatim(series))
        self.label_axes()
        return handles

    def draw_by_role(self, colours: dict[str, str]) -> dict[str, Any]:
        handles = {}
        own_series = [series for series in self.rows.series.unique() if series not in self.roles]
        for series, rows in self.rows.groupby("series", sort=False):
            role = self.roles.get(series)
            # A bound or a trend that belongs to one series is named after it.
            owner_colour = colours.get(series.rpartition(": ")[0], "black")
            if role == "trend":
                self.ax.plot(rows.place, rows.y, color=owner_colour, linewidth=1)
            elif role == "bound":
                handles[series] = self.draw_bound(rows, owner_colour)
            elif role == "part":
                handles[series] = self.draw_part(rows, colours[series])
            elif self.kind == "bar":
                self.draw_totals(rows, colours[series])
            else:
                # Points at the same name stand side by side.
                shift = (own_series.index(series) + 0.5) / len(own_series) - 0.5
                handles[series] = self.draw_values(rows, colours[series], 0.4 * shift if self.names else 0)
        return handles

    def draw_values(self, rows: Any, colour: str, shift: float) -> Any:
        if self.kind == "scatter":
            return self.ax.scatter(rows.place, rows.y, s=8, alpha=0.5, linewidths=0, color=colour)
        if self.kind == "list":
            self.ax.hlines(rows.place + shift, rows.low, rows.high, color=colour)
            return self.ax.plot(rows.y, rows.place + shift, "o", markersize=4, color=colour)[0]
        if self.kind == "line" and len(rows) > 1:
            self.ax.fill_between(rows.place, rows.low, rows.high, color=colour, alpha=0.2, linewidth=0)
            return self.ax.plot(rows.place, rows.y, "o-", markersize=3, color=colour)[0]
        self.ax.vlines(rows.place + shift, rows.low, rows.high, color=colour)
        return self.ax.plot(rows.place + shift, rows.y, "o", markersize=4, color=colour)[0]

    def draw_bound(self, rows: Any, colour: str) -> Any:
        if self.kind == "list":
            return self.ax.vlines(rows.y, rows.place - 0.4, rows.place + 0.4, colour, linestyles="dashed")
        if self.names:
            return self.ax.hlines(rows.y, rows.place - 0.4, rows.place + 0.4, colour, linestyles="dashed")
        return self.ax.plot(rows.place, rows.y, linestyle="dashed", color=colour)[0]

    def draw_totals(self, rows: Any, colour: str) -> None:
        if "part" not in self.roles.values():
            self.ax.bar(rows.place, rows.y, color=colour)
        self.ax.vlines(rows.place, rows.low, rows.high, color="black")

    def draw_part(self, rows: Any, colour: str) -> Any:
        bottoms = [self.bar_tops[place] for place in rows.place]
        for place, height in zip(rows.place, rows.y.fillna(0), strict=True):
            self.bar_tops[place] += height
        return self.ax.bar(rows.place, rows.y, bottom=bottoms, color=colour)

    def label_axes(self) -> None:
        x_axis, y_axis = (self.ax.yaxis, self.ax.xaxis) if self.kind == "list" else (self.ax.xaxis, self.ax.yaxis)
        x_axis.set_label_text(verbatim(self.x_label))
        y_axis.set_label_text(verbatim(self.about["y_label"]))
        if self.names:
            labels = [name_of(name) for name in self.names]
            is_crowded = self.kind != "list" and len(labels) * max(map(len, labels)) > 40
            x_axis.set_ticks(range(len(labels)), labels, **({"rotation": 45, "ha": "right"} if is_crowded else {}))
        elif self.about.get("x_scale") == "log":
            self.ax.set_xscale("log")
        if self.kind == "list":
            self.ax.set_ylim(len(self.names) - 0.5, -0.5)  # The first name is at the top.


def is_number(value: Any) -> bool:
    """The panels of a scatter plot share the column x, so it may have numbers as text."""
    try:
        return math.isfinite(float(value))
    except ValueError:
        return False


def name_of(value: Any) -> str:
    return verbatim(f"{value:g}" if isinstance(value, float) else str(value))


def in_order(values: Any) -> list[Any]:
    """Returns the distinct values of an axis. Numbers are sorted, and names keep the order of the figure."""
    distinct = list(values.unique())
    return distinct if any(isinstance(value, str) for value in distinct) else sorted(distinct)


def draw_heat(ax: Any, rows: Any, about: dict[str, Any], norm: Any) -> None:
    """Draws cells of one size, since the values along an axis may be spaced unevenly."""
    cells = rows.pivot(index=about["second_axis"], columns="x", values="y")
    cells = cells.reindex(index=in_order(rows[about["second_axis"]]), columns=in_order(rows.x))
    image = ax.imshow(cells, origin="lower", aspect="auto", norm=norm)
    for axis, values in ((ax.xaxis, cells.columns), (ax.yaxis, cells.index)):
        places = range(0, len(values), math.ceil(len(values) / MOST_HEAT_TICKS))
        axis.set_ticks(places, [name_of(values[place]) for place in places])
    ax.set(xlabel=verbatim(about["x_label"]), ylabel=verbatim(about["second_label"]))
    ax.figure.colorbar(image, ax=ax, label=verbatim(about["y_label"]))
