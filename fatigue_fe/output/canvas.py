"""What all the pictures share. matplotlib is loaded only when one is drawn."""

from __future__ import annotations

import io
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from fatigue_fe.output.page import Picture
from fatigue_fe.records import digits

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

WIDTH = 9.0  # inches; printed at 180 mm, 10 pt type comes out at 8 pt
INK, BLUE, RED, GREY, METAL = "#202020", "#0072b2", "#c0392b", "#808080", "#dde3ea"
SERIES = (BLUE, "#009e73", "#e69f00", "#cc79a7")  # told apart with any colour vision
_STYLE_LOCK = threading.RLock()  # matplotlib has one set of settings for all threads


@contextmanager
def default_style() -> Iterator[None]:
    """Draw with matplotlib's default settings, whatever the caller has chosen, and then give him his own back.

    Every function that makes a picture is decorated with this.
    """
    from matplotlib import style

    with _STYLE_LOCK, style.context("default"):
        yield


def canvas(height: float, columns: int = 1, rows: int = 1, **options: Any) -> tuple[Figure, Any]:
    """Make a figure of the page's width and of this height in inches, and give it with its axes."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def finish(figure: Figure, name: str, caption: str) -> Picture:
    """Render a figure as a PNG picture, with its name and its caption."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    png = io.BytesIO()
    figure.set_dpi(160)
    FigureCanvasAgg(figure).print_png(png, pil_kwargs={"compress_level": 3})  # savefig would draw it twice
    return Picture(name, caption, png.getvalue(), 180 * figure.get_figheight() / WIDTH)


def chart(axes: Axes, x: str, y: str) -> None:
    """Label both axes, and put a light grid behind the data."""
    axes.set(xlabel=x, ylabel=y)
    axes.grid(color="#e0e0e0")
    axes.set_axisbelow(True)


def plain_log_ticks(axis: Any) -> None:
    """Mark a logarithmic axis with plain numbers, at 1, 2 and 5 in each decade."""
    from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

    axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def power_ticks(axis: Any) -> None:
    """Label a logarithmic axis with powers of ten, such as 10⁶.

    matplotlib's own labels would load its parser of formulas, which takes longer than the picture.
    """
    from matplotlib.ticker import FuncFormatter, NullFormatter

    raised = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
    axis.set_major_formatter(FuncFormatter(lambda value, _: "10" + f"{math.log10(value):.0f}".translate(raised)))
    axis.set_minor_formatter(NullFormatter())


def plain_ticks(axis: Any) -> None:
    """Mark a linear axis with a few numbers, written as they are in the tables."""
    from matplotlib.ticker import FuncFormatter, MaxNLocator

    axis.set_major_locator(MaxNLocator(5))
    axis.set_major_formatter(FuncFormatter(lambda value, _: digits(value)))


def legend_below(figure: Figure, columns: int = 4) -> None:
    """Put one legend for all the axes below them, where it can cover nothing."""
    entries = {
        label: handle for axes in figure.axes for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if entries:
        figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=columns, frameon=False)


def note(axes: Axes, place: complex, text: str, toward: complex, **style: Any) -> None:
    """Write text that stands off a point in the given direction, whatever the drawing's scale."""
    horizontal = _alignment(toward.real, "left", "right")
    vertical = _alignment(toward.imag, "bottom", "top")
    point, offset = (place.real, place.imag), (4 * toward.real, 4 * toward.imag)
    axes.annotate(
        text, point, offset, textcoords="offset points", ha=horizontal, va=vertical, annotation_clip=False, **style
    )


def _alignment(direction: float, if_positive: str, if_negative: str) -> str:
    if not direction:
        return "center"
    return if_positive if direction > 0 else if_negative


def dimension(axes: Axes, start: complex, end: complex, offset: complex, text: str) -> None:
    """Draw a horizontal or vertical dimension line between two points, standing off them by `offset`."""
    along = 1 if offset.imag else 1j
    first = start + offset
    second = first + along * ((end - start) / along).real
    for point, foot in ((start, first), (end, second)):
        axes.plot([point.real, foot.real], [point.imag, foot.imag], color=GREY, linewidth=0.6)
    arrow = {"arrowstyle": "<->", "color": INK, "linewidth": 0.8, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", (first.real, first.imag), (second.real, second.imag), arrowprops=arrow, annotation_clip=False)
    note(axes, (first + second) / 2, text, offset / abs(offset))
