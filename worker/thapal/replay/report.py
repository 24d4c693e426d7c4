"""A replay as one HTML page: its tables, its plots, and the scans whose verdicts changed."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from thapal.arrays import Floats
from thapal.evaluation.report import thumbnail
from thapal.presentation import report_page as page
from thapal.replay.summary import Summary, difference_row
from thapal.replay.timing import finite, percentiles

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BINS = 100  # along the time axis, at most
_SHORTEST_BIN = 0.5  # seconds


def write_report(summary: Summary, path: Path) -> None:
    result = page.element("b", " ".join(summary.failures) or "Passed.")
    sections = [
        page.element("section", page.element("h2", table.title), page.table(table.headings, table.cells))
        for table in summary.tables()
    ]
    parts = [page.element("p", summary.title), page.element("p", result, " ", " ".join(summary.notes))]
    parts += [sections[0], page.element("p", *_plots(summary)), *sections[1:], *_gallery(summary)]
    page.write_page(path, "Thapal replay", parts)


def _plots(summary: Summary) -> list[page.Html]:
    stretches = summary.player.stretches
    if not summary.player.answered:
        return []
    due = np.concatenate([stretch.due for stretch in stretches])
    latency = np.concatenate([stretch.latency_ms for stretch in stretches])
    answered = finite(due + latency / 1000)
    end = max(due.max(), answered.max())
    edges = np.linspace(0, end, int(np.clip(end / _SHORTEST_BIN, 1, _BINS)) + 1)
    latencies = [
        _latency_in_time(due, latency, edges),
        _ramp(summary) if summary.plan.ramp else _tail(latency),
    ]
    for axes in latencies:
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter("{x:g}")
        axes.set_ylim(10 ** np.floor(np.log10(axes.get_ylim()[0])), None)
        if goal := summary.plan.goal:
            axes.axhline(goal, color=page.FAINT, linestyle="--", label="goal")
        axes.set_ylim(None, 10 ** np.ceil(np.log10(max(axes.get_ylim()[1], 1.1 * (goal or 0)))))
    plots = [_flow(due, answered, edges), _backlog(due, answered), *latencies]
    for axes in plots:
        if axes.get_legend_handles_labels()[0]:
            axes.legend(frameon=False)
    return [page.plot_image(axes) for axes in plots]


def _flow(due: Floats, answered: Floats, edges: Floats) -> "Axes":
    axes = page.new_plot("Throughput", "seconds", "pieces a second")
    for times, label, filled in ((due, "scheduled", True), (answered, "answered", False)):
        rates = np.histogram(times, edges)[0] / np.diff(edges)
        axes.stairs(rates, edges, label=label, fill=filled, color=page.FAINT if filled else page.INK)
    axes.margins(y=0.25)
    return axes


def _backlog(due: Floats, answered: Floats) -> "Axes":
    axes = page.new_plot("Backlog", "seconds", "pieces waiting for a verdict")
    times = np.sort(np.concatenate([due, answered]))
    waiting = np.searchsorted(np.sort(due), times, "right") - np.searchsorted(
        np.sort(answered), times, "right"
    )
    starts = np.arange(0, len(times), -(-len(times) // (10 * _BINS)))
    axes.plot(times[starts], np.maximum.reduceat(waiting, starts), color=page.INK, drawstyle="steps-post")
    axes.set_ylim(0, None)
    return axes


def _latency_in_time(due: Floats, latency: Floats, edges: Floats) -> "Axes":
    axes = page.new_plot("Latency", "scheduled time, seconds", "ms")
    bins = np.digitize(due, edges[1:-1])
    found = [percentiles(latency[bins == number]) for number in range(len(edges) - 1)]
    for name, colour in (("p99", page.ACCENT), ("p50", page.INK)):
        values = [some[name] or np.nan for some in found]
        axes.plot((edges[:-1] + edges[1:]) / 2, values, ".-", color=colour, label=name)
    return axes


def _tail(latency: Floats) -> "Axes":
    axes = page.new_plot("Latency by percentile", "percentile", "ms")
    values = finite(latency)
    one_in = np.geomspace(1, max(len(values), 2), 2 * _BINS)
    axes.semilogx(one_in, np.quantile(values, 1 - 1 / one_in, method="inverted_cdf"), color=page.INK)
    marks = [n for n in (1, 2, 10, 100, 1000, 10_000) if n <= one_in[-1]]
    axes.set_xticks(marks, [f"{100 - 100 / n:g}" for n in marks])
    axes.set_xticks([], minor=True)
    return axes


def _ramp(summary: Summary) -> "Axes":
    axes = page.new_plot("Latency against rate", "pieces a second", "p99, ms")
    for held, style, colour in ((True, "o", page.INK), (False, "x", page.ACCENT)):
        steps = [stretch for stretch in summary.player.stretches if stretch.held == held]
        p99s = [percentiles(step.latency_ms)["p99"] or np.nan for step in steps]
        rates = [step.rate or np.nan for step in steps]
        axes.plot(rates, p99s, style, color=colour, label="held" if held else "failed")
    axes.set_xlim(0, None)
    return axes


def _gallery(summary: Summary) -> list[page.Html]:
    every = summary.player.findings.gravest_first()
    rows = [(thumbnail(d.image, d.id), *difference_row(d).values()) for d in every if d.image is not None]
    if not rows:
        return []
    heading = page.element("h2", f"Verdicts that differ, the gravest first ({len(rows)} of {len(every):,})")
    return [heading, page.table(("image", "id", "change", "recorded", "replayed"), rows)]
