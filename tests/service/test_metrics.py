from thapal import Destination, Verdict
from thapal.broker.answers import Answer
from thapal.broker.scans import Scan
from thapal.service.metrics import MAX_ROUTES, Metrics


def test_routes_are_counted_for_live_mail_under_a_bounded_set_of_labels():
    metrics = Metrics(["in"])
    for route, replay in [("load-test", "r"), *((str(n), None) for n in [*range(MAX_ROUTES + 5), 0])]:
        verdict = Verdict(region="in", place=Destination(None, None, None, None, route, route))
        metrics.count(Answer(Scan(id="a", image=b"", replay=replay), verdict, 0))
    (family,) = metrics.route_verdicts.collect()
    counts = {sample.labels["route"]: sample.value for sample in family.samples}
    assert (len(counts), counts["0"], counts["other"]) == (MAX_ROUTES + 1, 2, 5)
    assert "load-test" not in counts
