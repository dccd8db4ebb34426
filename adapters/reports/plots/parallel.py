"""Parallel coordinates: an axis for each objective, and a line for each point."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from movcsp.adapters.reports import palette
from movcsp.adapters.reports.plots import style
from movcsp.adapters.reports.plots.style import Look
from movcsp.adapters.reports.tables import objective_columns
from movcsp.adapters.reports.text import shortened
from movcsp.front import Exact, Front


def plot_parallel(front: Front, *, ax: Axes | None = None) -> Axes:
    """Plot all objectives in parallel coordinates: a line for each point, with the best values at the top.

    Args:
        front: The front to plot. Its first objective gives the colour.
        ax: The Matplotlib axes to draw on. By default a new figure is made.

    Returns:
        The axes that were drawn on.
    """
    ax = style.axes_or_new(ax)
    if len(front) == 0:
        return style.say_empty(ax, front)
    columns = objective_columns(front)
    heights = []
    for place, (column, objective) in enumerate(zip(columns, front.objectives, strict=True)):
        values = [point.values[place] for point in front]
        worst, best = sorted((min(values), max(values)), reverse=objective.sense == "minimize")
        heights.append([_height(value, worst, best) for value in values])
        ax.plot([place, place], [0, 1], color=palette.INK, linewidth=1, zorder=3)
        ax.text(place, 1.025, column.text(best), ha="center", va="bottom", size=9, color=palette.INK)
        ax.text(place, -0.025, column.text(worst), ha="center", va="top", size=9, color=palette.INK)
    _draw_lines(ax, front, np.array(heights).T)
    names = [shortened(column.header, 28) for column in columns]
    slant: Look = {"rotation": 30, "ha": "right"} if max(map(len, names)) * len(names) > 60 else {}
    ax.set_xticks(range(len(columns)), names, size=10, **slant, **style.literal())
    ax.set_yticks([0, 1], ["worst", "best"], size=9)
    ax.set(xlim=(-0.2, len(columns) - 0.8), ylim=(-0.1, 1.1))
    style.finish(ax, "All objectives" + (" (partial front)" if front.status == "partial" else ""), legend=False)
    ax.spines["bottom"].set_visible(False)
    ax.tick_params(axis="x", labelcolor=palette.INK)
    return ax


def _height(value: Exact, worst: Exact, best: Exact) -> float:
    return 1.0 if best == worst else float((value - worst) / (best - worst))


def _draw_lines(ax: Axes, front: Front, heights: np.ndarray) -> None:
    lines = [np.column_stack([np.arange(len(row)), row]) for row in heights]
    faintness = max(0.12, min(0.9, 6 / len(front) ** 0.5))
    dashes = ["solid" if point.proven else "dashed" for point in front]
    look: Look = {"cmap": "viridis_r", "alpha": faintness, "linewidths": 1.5 if len(front) <= 40 else 0.8}
    ax.add_collection(LineCollection(lines, array=heights[:, 0], linestyles=dashes, clim=(-0.1, 1), **look))
    if front.recommended is not None:
        ax.plot(heights[front.recommended], "o-", color=palette.CRITICAL, linewidth=2.5, zorder=4, label="Recommended")
        ax.legend(loc="lower right", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)
