"""Plots of results. Each draws on the matplotlib axes given, or on new ones, and returns them."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from jaxflow._errors import InputError, look_up
from jaxflow.analysis import Fit, Sensitivity, SobolIndices, Uncertainty
from jaxflow.analysis._posed import Index, Posed
from jaxflow.analysis._profile import profile
from jaxflow.analysis._sensitivity import step_words
from jaxflow.design import Result
from jaxflow.design._tables import printable
from jaxflow.units._display import Display

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Units = Mapping[str, str] | None
_PARTS = ("annual_capital_cost", "operating_cost")
_SHADES = ("#d62728", "#9467bd", "#8c564b", "#e377c2", "#7f7f7f", "#bcbd22")
_MOST_BARS = 12
_MOST_LINES = 12


def _literal(text: str) -> str:
    """matplotlib would read text between dollar signs as mathematics."""
    return printable(text).replace("$", r"\$")


def _label(display: Display, name: str, lead: str = "") -> str:
    return _literal(f"{lead}{name} [{display.unit(name)}]".removesuffix(" []"))


def _ready(axes: "Axes | None") -> "Axes":
    if axes is None:
        from matplotlib import pyplot

        axes = pyplot.subplots(figsize=(7, 4), layout="constrained")[1]
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def _curve_for(posed: Posed, size: str) -> str:
    """The objective, unless that is the size itself; then what limits it."""
    goal, values = posed.goal(), posed.result._outcome.values
    governing = (label.rpartition(".")[0] for label in posed.case.active_limits)
    others = (*governing, *(bound.name for bound in posed.problem.bounds), *reversed(posed.headline()), *values)
    return (
        goal
        if goal and goal not in posed.chosen
        else next((n for n in others if n in values and n not in posed.chosen), size)
    )


def plot_cost(
    result: Result,
    size: str | None = None,
    *,
    output: str | None = None,
    case: Index = (),
    units: Units = None,
    axes: "Axes | None" = None,
) -> "Axes":
    """The objective, or another `output`, against a free input. Any others are held where they were chosen.

    Where a limit or the physics forbids a size it is shaded, and a catalogue's sizes are marked. `units` maps names to
    the units to show, and `case` picks one of a batch.
    """
    posed, display = Posed.of(result, case), result._display(units)
    size, sizes, rated, options = profile(posed, size)
    curves = {size: sizes, "objective": rated.objective} | rated.values
    output = look_up("output", output or _curve_for(posed, size), {name: name for name in curves})
    axes, x, y = _ready(axes), display.number(size, sizes), display.number(output, curves[output])
    axes.plot(x, y, color="C0", label=_literal(output), zorder=3)
    parts = [name for name in _PARTS if name in curves] if output == "annual_cost" else []
    for part, style in zip(parts, ("--", ":"), strict=False):
        axes.plot(x, display.number(output, curves[part]), style, color="C0", linewidth=1, label=part)

    forbidden = {label: where for label, where in rated.broken.items() if where.any() and not label.endswith(".equals")}
    # Where the model gives no number every limit counts as broken; name the first cause only.
    known, shaded = np.isfinite(y), np.zeros(len(x), bool)
    limits = {bound.label for bound in posed.problem.bounds}
    for label, where in sorted(forbidden.items(), key=lambda item: item[0] in limits):
        if (where & (known | ~shaded)).any():
            colour = _SHADES[len(axes.collections) % len(_SHADES)]
            band: dict[str, Any] = {
                "transform": axes.get_xaxis_transform(),
                "alpha": 0.15,
                "linewidth": 0,
                "color": colour,
            }
            axes.fill_between(x, 0, 1, where=where & (known | ~shaded), label=_literal(f"breaks {label}"), **band)
        shaded |= where
    if options:
        places = list(options.values())
        axes.plot(x[places], y[places], "o", color="C0", markerfacecolor="white", label="catalogue", zorder=4)
        top = axes.secondary_xaxis("top")
        top.set_xticks(x[places], list(map(_literal, options)), fontsize=8, rotation=55, ha="left")
    best = np.interp(display.number(size, posed.chosen[size]), x, y)
    word = "chosen" if posed.case.ok else "nearest miss"
    axes.plot(display.number(size, posed.chosen[size]), best, "*", color="C1", markersize=14, label=word, zorder=5)
    if known.any():
        # Costs soar towards a small size, and would flatten the part that matters.
        reach = 1.5 * abs(best) if np.isfinite(best) and best else np.inf
        seen = y[known & ~(np.abs(y - best) > reach)]
        low, high = (min(seen.min(), 0) if parts else seen.min()), seen.max()
        if high > low:
            axes.set_ylim(low - 0.05 * (high - low) * (not parts), high + 0.05 * (high - low))
    held = " (other choices held)" * (len(posed.problem.variables) + len(posed.problem.catalogues) > 1)
    axes.set(xlabel=_label(display, size) + held, ylabel=_label(display, output))
    axes.legend(fontsize=8, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    return axes


def plot_tornado(
    sensitivity: Sensitivity, output: str | None = None, *, units: Units = None, axes: "Axes | None" = None
) -> "Axes":
    """The inputs that move an output most: 10 % less and more of each (5 K for a temperature), to first order."""
    axes, display, output = _ready(axes), sensitivity._display(units), sensitivity._output(output)
    effects = dict(list(sensitivity.ranked(output).items())[:_MOST_BARS])
    changes, places = display.change(output, np.array(list(effects.values()))), np.arange(len(effects))
    centre = display.number(output, sensitivity.values[output])
    for way, word in ((-1, "less"), (1, "more")):
        axes.barh(places, way * changes, left=centre, label=word)
    axes.axvline(centre, color="black", linewidth=0.8)
    axes.set_yticks(places, [_literal(f"{name} ± {step_words(sensitivity._posed, name)}") for name in effects])
    axes.yaxis.set_inverted(True)
    axes.set_xlabel(f"{_label(display, output)}, to first order")
    axes.legend(fontsize=8, loc="lower right", frameon=False)
    return axes


def plot_distribution(
    uncertainty: Uncertainty, output: str | None = None, *, units: Units = None, axes: "Axes | None" = None
) -> "Axes":
    """A histogram of an output over the draws, with its value as designed and its limits."""
    axes, display, posed = _ready(axes), uncertainty._display(units), uncertainty._posed
    output = look_up("output", output or next(iter(uncertainty.samples)), {name: name for name in uncertainty.samples})
    draws = display.number(output, uncertainty.samples[output][np.isfinite(uncertainty.samples[output])])
    if draws.size:
        low, high = np.percentile(draws, [0.1, 99.9])
        spread = high - low > 1e-9 * abs(high)
        axes.hist(
            draws,
            50,
            range=(low, high) if spread else (low - 0.5, high + 0.5),
            weights=np.full(draws.size, 100 / draws.size),
            color="C0",
            alpha=0.7,
        )
    if output in posed.case.values:
        axes.axvline(display.number(output, posed.case.values[output]), color="black", linewidth=1, label="as designed")
    for bound in posed.problem.bounds:
        if bound.name == output and np.isfinite(posed.numbers.get(bound.key, np.nan)):
            axes.axvline(
                display.number(output, posed.numbers[bound.key]),
                color="C3",
                linestyle="--",
                label=_literal(bound.label),
            )
    axes.set(xlabel=_label(display, output), ylabel="% of draws")
    if axes.get_legend_handles_labels()[0]:
        axes.legend(fontsize=8, frameon=False)
    return axes


def plot_sobol(indices: SobolIndices, output: str | None = None, *, axes: "Axes | None" = None) -> "Axes":
    """The first-order and total indices of an output, with their intervals."""
    if not indices.total:
        raise InputError("no output varies, so there are no indices to plot")
    axes, output = _ready(axes), look_up("output", output or next(iter(indices.total)), {n: n for n in indices.total})
    names = sorted(indices.total[output], key=lambda name: -indices.total[output][name].value)[:_MOST_BARS]
    for offset, word, table in ((-0.2, "first order", indices.first_order), (0.2, "total", indices.total)):
        value, low, _ = np.array([table[output][name] for name in names]).T
        axes.barh(np.arange(len(names)) + offset, value, 0.4, xerr=value - low, label=word)
    axes.set_yticks(range(len(names)), list(map(_literal, names)))
    axes.yaxis.set_inverted(True)
    axes.set_xlabel(_literal(f"share of the variance of {output}"))
    axes.legend(fontsize=8, loc="lower right", frameon=False)
    return axes


def draw_lines(
    axes: "Axes | None", display: Display, names: tuple[str, str], x: Any, y: Any, labels: list[str]
) -> "Axes":
    """A line for each row of `x` and `y`."""
    axes = _ready(axes)
    shown = np.unique(np.linspace(0, len(x) - 1, _MOST_LINES).round().astype(int))
    for row in shown:
        axes.plot(*map(display.number, names, (x[row], y[row])), ".-", label=_literal(labels[row]))
    axes.set(xlabel=_label(display, names[0]), ylabel=_label(display, names[1]))
    if any(labels):
        axes.legend(fontsize=8, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    return axes


def plot_sweep(result: Result, x: str, y: str, *, units: Units = None, axes: "Axes | None" = None) -> "Axes":
    """One value of a sweep or a trade-off against another, along the batch's last axis; a line for each of the rest.

    `x` may be a limit that was swept, such as "velocity.max". Cases with no answer leave a gap.
    """
    if not result.shape:
        raise InputError("this is one case; plot the result of sweep or tradeoff, or of a batch")
    display = result._display(units)
    given = {key.removeprefix("limit "): np.asarray(value) for key, value in result._given.items()}
    values = given | result.values
    lines = [np.broadcast_to(look_up("name", n, values), result.shape).reshape(-1, result.shape[-1]) for n in (x, y)]
    series = {n: v for n, v in given.items() if v.ndim == len(result.shape) and v.shape[-1] == 1 < v.size}
    labels = [
        ", ".join(
            f"{name} = {display.text(name, np.broadcast_to(v, result.shape).item(*index, 0), 4)}"
            for name, v in series.items()
        )
        for index in np.ndindex(result.shape[:-1])
    ]
    return draw_lines(axes, display, (x, y), lines[0], lines[1], labels)


def plot_residuals(fit: Fit, output: str | None = None, *, units: Units = None, axes: "Axes | None" = None) -> "Axes":
    """Measured less predicted, against predicted. A pattern means that the model lacks something."""
    axes, display = _ready(axes), fit._display(units)
    output = look_up("measured output", output or next(iter(fit.residuals)), {name: name for name in fit.residuals})
    axes.axhline(0, color="black", linewidth=0.8)
    axes.plot(display.number(output, fit.predicted[output]), display.change(output, fit.residuals[output]), "o")
    axes.set(xlabel=_label(display, output, "predicted "), ylabel=_label(display, output, "residual of "))
    return axes
