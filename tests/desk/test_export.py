from tests.support.commands import thapal
from tests.support.desks import SCAN
from thapal.labelled import open_labelled


def test_keyed_and_audited_pieces_become_a_labelled_set(office, tmp_path):
    ann, bala = office.person("ann"), office.person("bala")
    office.reject('=by\tname"', headers={"layout": "address"}, turn=90)
    office.reject("by code")
    office.reject("by route")
    office.accept("right", "Jaffna", SCAN)
    office.accept("missorted", "Jaffna", SCAN)
    office.accept("disputed", "Jaffna", SCAN)
    office.reject("waiting")
    for text in ("யாழ்", "2000", "63", "jaf", "kan", "kan"):
        ann.key(text)
    office.settle()
    bala.key("kan")
    office.settle()

    said = thapal("export", tmp_path / "set", THAPAL_DATABASE=office.database).output

    assert "Wrote 2 keyed and 2 audited pieces" in said
    assert "Left out 1: only the route was keyed" in said
    samples = open_labelled(tmp_path / "set")
    assert [
        (s.text, *map(s.fields.get, ("id", "layout", "postcode", "route", "source"))) for s in samples
    ] == [
        ("யாழ்ப்பாணம்", "'=by\\tname\"", "address", "4000", "Jaffna", "keyed"),
        ("2000", "by code", "name", "2000", "Hill Country", "keyed"),
        ("Jaffna", "right", "name", "4000", "Jaffna", "audited"),
        ("Kandy", "missorted", "name", "2000", "Hill Country", "audited"),
    ]
    assert (samples[0].read(), samples[0].fields["turn"]) == (SCAN, "90")
    assert samples[0].fields["day"] in ("2026-03-31", "2026-04-01")  # by this machine's zone
    assert "not empty" in thapal("export", tmp_path / "set", status=1, THAPAL_DATABASE=office.database).output
    thapal("export", tmp_path / "none", "--to", "2026-03-29", status=1, THAPAL_DATABASE=office.database)
    assert not (tmp_path / "none").exists()
