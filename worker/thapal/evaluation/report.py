"""An evaluation as one HTML page: its tables, two plots and a gallery of mistakes."""

from collections.abc import Sequence
from pathlib import Path

import cv2
import numpy as np

from thapal.errors import UnreadableScan
from thapal.evaluation.outcomes import Outcome
from thapal.evaluation.rates import Rate
from thapal.evaluation.run import Evaluation
from thapal.evaluation.tables import grouped, operating_points
from thapal.image.decode import decode
from thapal.presentation import report_page as page

GALLERY_SIZE = 60
THUMBNAIL_HEIGHT = 160
CONFIDENCE_BINS = (0.01, 0.1, 0.5, 0.9, 0.99, 0.999, 0.9999)  # their edges


def write_report(evaluation: Evaluation, path: Path) -> None:
    summary, *others = (
        page.element("section", page.element("h2", table.title), page.table(table.headings, table.cells))
        for table in evaluation.tables
        if table.rows
    )
    note = page.element("p", f"{evaluation.title}. Figures in brackets are 95% intervals.")
    plots = page.element("p", _error_curve(evaluation.outcomes), _calibration(evaluation.outcomes))
    page.write_page(path, "Thapal evaluation", [note, summary, plots, *others, _gallery(evaluation)])


def _error_curve(outcomes: Sequence[Outcome]) -> page.Html:
    _, accepted, wrong = operating_points(outcomes)
    axes = page.new_plot("Error against rejection", "rejected, % of all", "missorted, % of accepted")
    rejected = 100 - 100 * accepted / len(outcomes)
    axes.plot(
        rejected, 100 * wrong / np.maximum(accepted, 1), color=page.INK, drawstyle="steps-post", clip_on=False
    )
    taken = [outcome for outcome in outcomes if outcome.verdict.accepted]
    error = Rate.of(outcome.missorted for outcome in taken).share or 0
    axes.plot(
        100 - 100 * len(taken) / len(outcomes),
        100 * error,
        "o",
        color=page.ACCENT,
        label="as set",
        clip_on=False,
    )
    axes.set(xlim=(0, None), ylim=(0, None))
    axes.legend(frameon=False)
    return page.plot_image(axes)


def _calibration(outcomes: Sequence[Outcome]) -> page.Html:
    """Plotted as the chance of error, on log axes, because the decisions are made near certainty."""
    axes = page.new_plot("Calibration", "chance of error, as stated", "errors seen, with 95% interval")
    answered = (outcome for outcome in outcomes if outcome.verdict.candidates)
    least = 1e-6
    for some in grouped(
        answered, lambda o: int(np.searchsorted(CONFIDENCE_BINS, o.verdict.confidence))
    ).values():
        stated = np.mean([1 - outcome.verdict.confidence for outcome in some])
        seen = Rate.of(not outcome.right_route for outcome in some)
        axes.plot([stated] * 2, np.maximum(seen.interval, least), color=page.FAINT)
        axes.plot(
            stated, max(seen.share or 0, least), "o" if seen.count else "v", color=page.ACCENT, clip_on=False
        )
    axes.plot(
        (least, 1), (least, 1), "--", color=page.INK, linewidth=1, label="calibrated; below is cautious"
    )
    axes.set(xscale="log", yscale="log", xlim=(least, 1.3), ylim=(least, 1.3))
    axes.legend(frameon=False, loc="upper left")
    return page.plot_image(axes)


def _gallery(evaluation: Evaluation) -> page.Html:
    pairs = zip(evaluation.samples, evaluation.outcomes, strict=True)
    mistakes = [(sample, o) for sample, o in pairs if o.missorted or (o.listed and o.rank != 1)]
    mistakes.sort(key=lambda mistake: -mistake[1].verdict.confidence)
    rows = [
        (
            thumbnail(sample.read(), sample.text),
            outcome.text,
            next((candidate.name for candidate in outcome.verdict.candidates), "-"),
            f"{outcome.verdict.confidence:.4f}",
            page.element("b", "missorted") if outcome.missorted else outcome.verdict.reason or "right route",
            sample.file,
        )
        for sample, outcome in mistakes[:GALLERY_SIZE]
    ]
    heading = page.element("h2", f"Mistakes, the surest first ({len(rows)} of {len(mistakes)})")
    return page.element(
        "section", heading, page.table(("image", "written", "read as", "confidence", "verdict", "file"), rows)
    )


def thumbnail(image: bytes, description: str) -> page.Html | str:
    try:
        grey = decode(image)
    except UnreadableScan as error:
        return error.detail
    if (scale := THUMBNAIL_HEIGHT / len(grey)) < 1:
        size = (max(1, round(grey.shape[1] * scale)), THUMBNAIL_HEIGHT)
        grey = cv2.resize(grey, size, interpolation=cv2.INTER_AREA)
    return page.image(cv2.imencode(".png", grey)[1].tobytes(), "png", description)
