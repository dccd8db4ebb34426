"""The look that all plots share. It is set on each plot, never in Matplotlib's global settings."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, MaxNLocator

from movcsp.adapters.reports import palette
from movcsp.adapters.reports.fixed_width import paragraph
from movcsp.adapters.reports.summary import verdict
from movcsp.adapters.reports.text import printable, shortened
from movcsp.front import Exact, Front

Look = dict[str, Any]  # keywords for Matplotlib

SIZE = (9.0, 5.0)
_OWN_FONT = "DejaVu Sans"
_FIRST_FALLBACK_CHARACTER = "\u2e80"
# Matplotlib's own font has no Chinese, Japanese or Korean. These come with Linux, Windows and macOS.
_FALLBACK_FONTS = (
    "Noto Sans CJK SC", "Noto Sans CJK JP", "Noto Sans SC", "WenQuanYi Zen Hei", "Droid Sans Fallback",
    "Microsoft YaHei", "SimHei", "Malgun Gothic", "PingFang SC", "Hiragino Sans GB", "Arial Unicode MS",
)  # fmt: skip


def axes_or_new(ax: Axes | None, size: tuple[float, float] = SIZE) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot  # only here, since it chooses a window system and keeps hold of its figures

    return pyplot.figure(figsize=size, layout="constrained").add_subplot()


def finish(ax: Axes, title: str, *, legend: bool = True, remark: str = "", size: float = 12) -> Axes:
    """Apply the common look, once everything is drawn."""
    lines = remark.replace(". ", ".\n").splitlines()
    pad = 12 + 12 * len(lines)
    ax.set_title(shortened(printable(title), 90), loc="left", size=size, weight="bold", color=palette.INK, pad=pad)
    if lines:
        look: Look = {"va": "bottom", "size": 9, "color": palette.MUTED, "textcoords": "offset points"}
        ax.annotate("\n".join(lines), (0, 1), (0, 6), xycoords="axes fraction", **look)
    ax.set_axisbelow(True)
    ax.spines[["top", "right", "left"]].set_visible(False)
    ax.spines["bottom"].set_color(palette.MUTED)
    ax.tick_params(colors=palette.MUTED, length=0, pad=5)
    for label in (ax.xaxis.label, ax.yaxis.label):
        label.set(color=palette.INK, size=10)
    if legend and len(ax.get_legend_handles_labels()[0]) > 1:
        ax.legend(loc="best", fontsize=9, edgecolor=palette.RULE, framealpha=0.95)
    keep_literal(ax)
    return ax


def keep_literal(ax: Axes) -> None:
    """Show `$x$` as it is written, and find a font for every script."""
    for text in ax.findobj(Text):
        text.set(**literal())
        # Some fallback fonts have no bold, and Matplotlib complains of that even where it does not use them.
        if text.get_fontweight() == "bold":
            needs_fallback = any(character >= _FIRST_FALLBACK_CHARACTER for character in text.get_text())
            text.set(**{"weight": "normal"} if needs_fallback else {"family": _OWN_FONT})


def literal() -> Look:
    return {"parse_math": False, "usetex": False, "family": _font_families()}


@cache
def _font_families() -> tuple[str, ...]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return (_OWN_FONT, *[name for name in _FALLBACK_FONTS if name in installed][:2], "sans-serif")


def number_axis(axis: Axis, title: str, values: Sequence[Exact]) -> None:
    """Plain numbers with separators in place of offsets and powers of ten, and no halves between whole values."""
    axis.set_label_text(shortened(title, 60))
    is_whole = all(value.denominator == 1 for value in values)
    axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=is_whole, min_n_ticks=1))
    axis.set_major_formatter(FuncFormatter(lambda value, _: tick_text(value)))
    axis.grid(True, color=palette.RULE, linewidth=0.8)


def tick_text(value: float) -> str:
    return f"{value + 0.0:,.12g}"


def marker_size(count: int) -> float:
    """Markers shrink as they crowd, so that a long front still shows its steps."""
    return 7 if count <= 40 else 4.5 if count <= 200 else 3


def say_empty(ax: Axes, front: Front) -> Axes:
    lines = paragraph(shortened(printable(verdict(front)), 600), 80)
    ax.text(0.5, 0.5, "\n".join(lines), transform=ax.transAxes, ha="center", va="center", **literal())
    ax.set_axis_off()
    return ax
