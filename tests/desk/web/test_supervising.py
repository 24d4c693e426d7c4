import re

from tests.support.desks import SCAN

MARKUP = '"><script>alert(1)</script>'


def test_text_from_a_scan_or_a_user_stays_text(office):
    office.reject(
        MARKUP, None, reason="too_large", detail=MARKUP, line=MARKUP, barcodes=[MARKUP], model=MARKUP
    )
    office.accept("p2", MARKUP, SCAN)
    sup = office.person("sup").client
    pages = [sup.get(path, params={"id": MARKUP}) for path in ("/report", "/trace", "/by-hand")]
    pages += [
        sup.get("/report", params={"from": MARKUP}),
        office.visitor().post("/login", data={"name": MARKUP}),
    ]
    for page in pages:
        assert "&lt;script&gt;" in page.text
        assert "<script" not in page.text
        assert "default-src 'self'" in page.headers["content-security-policy"]


def test_a_listed_piece_is_marked_as_sorted_by_hand(office):
    office.reject("p1", None, reason="too_large")
    office.reject("p2")
    sup = office.person("sup").client
    (number,) = set(re.findall(r'name="tasks" value="(\d+)"', sup.get("/by-hand").text))
    page = sup.post("/by-hand", data={"tasks": f"{number} 2 99"}, follow_redirects=True)
    assert "Nothing waits" in page.text
    assert [office.trace(id)[0]["state"] for id in ("p1", "p2")] == ["by_hand", "waiting"]
    assert "sup marked it as sorted by hand" in sup.get("/trace?id=p1").text


def test_a_report_without_the_journal_says_so(office):
    office.reject("p1")
    assert "journal" in office.person("sup").client.get("/report").text
