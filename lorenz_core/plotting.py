"""What `Curve.plot` needs of Matplotlib, which is slow to load and so is imported only in order to draw."""

from typing import TYPE_CHECKING, Protocol, runtime_checkable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
else:

    @runtime_checkable
    class Axes(Protocol):
        """Stands for Matplotlib's class when arguments are checked."""

        def fill_between(self): ...


_DIAGONAL = "diagonal"
_DASHES = ("-", "--", "-.", ":")  # so that curves on the same axes differ by more than colour


def curve_axes(ax: Axes | None) -> Axes:
    """The axes, or new ones, with the diagonal, and with shares from 0 to 100% along both sides."""
    from matplotlib.ticker import PercentFormatter

    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=(5, 5), layout="constrained")
    if any(line.get_gid() == _DIAGONAL for line in ax.lines):
        return ax
    ax.plot([0, 1], [0, 1], color="grey", linewidth=0.8, gid=_DIAGONAL)
    ax.set(xlim=(0, 1), ylim=(0, 1), aspect="equal")
    ax.set_xlabel(ax.get_xlabel() or "Cumulative share of people, lowest rank first")
    ax.set_ylabel(ax.get_ylabel() or "Cumulative share of cases")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(PercentFormatter(xmax=1))
    return ax


def next_dash(ax: Axes) -> str:
    """The style of line for one more curve on these axes."""
    curves = sum(line.get_gid() != _DIAGONAL for line in ax.lines)
    return _DASHES[curves % len(_DASHES)]


def literal(label: str) -> str:
    """A legend's label as written. Matplotlib would read $ as a formula, and hide one that starts with _."""
    text = label.replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text
