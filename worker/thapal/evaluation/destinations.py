"""The tables that judge where pieces went and which codes were read, whatever names were read."""

from collections import Counter
from collections.abc import Mapping, Sequence

from thapal.evaluation.outcomes import Outcome
from thapal.evaluation.rates import Rate
from thapal.evaluation.tables import MOST_CONFUSIONS, ResultTable, Row


def by_route(groups: Mapping[str, Sequence[Outcome]]) -> ResultTable:
    rows: list[Row] = [
        {
            "group": name,
            "pieces": len(outcomes),
            "routed_rightly": Rate.of(o.verdict.accepted and o.right_route for o in outcomes),
            "routed_wrongly": Rate.of(o.missorted for o in outcomes),
            "first_route_right": Rate.of(o.right_route for o in outcomes if o.listed),
        }
        for name, outcomes in groups.items()
    ]
    return ResultTable("by_route", "By route", rows)


def by_postcode(groups: Mapping[str, Sequence[Outcome]]) -> ResultTable:
    """It has no rows unless the labels give postcodes."""
    rows: list[Row] = []
    for name, outcomes in groups.items():
        truths = [(o.truth, o.verdict) for o in outcomes if o.truth]
        given = [(t.postcode, v.place and v.place.postcode) for t, v in truths if t.postcode]
        read = [(t.written, v.postcode_read) for t, v in truths if t.written is not None]
        if given or read:
            rows.append(
                {
                    "group": name,
                    "postcode_right": Rate.of(found == code for code, found in given),
                    "postcode_wrong": sum(found not in (code, None) for code, found in given),
                    "read_exactly": Rate.of(found == code for code, found in read if code),
                    "misread": sum(found not in (code, None) for code, found in read if code),
                    "read_where_none_is": sum(found is not None for code, found in read if not code),
                }
            )
    return ResultTable("by_postcode", "By postcode: that of the place, then the code as written", rows)


def missorts(outcomes: Sequence[Outcome]) -> ResultTable:
    counts = Counter((o.text, o.verdict.place.route) for o in outcomes if o.missorted and o.verdict.place)
    rows: list[Row] = [
        {"label": label, "sent_to": route, "pieces": count}
        for (label, route), count in counts.most_common(MOST_CONFUSIONS)
    ]
    return ResultTable("missorts", "Most frequent missorts", rows)


def causes(outcomes: Sequence[Outcome]) -> ResultTable:
    counts = Counter(str(outcome.verdict.cause) for outcome in outcomes if outcome.verdict.cause)
    return ResultTable(
        "causes", "Causes of rejection", [{"cause": c, "pieces": n} for c, n in counts.most_common()]
    )
