"""The pages in Chromium, on a small screen, by keyboard alone."""

import io

import pytest
from PIL import Image, ImageStat

from tests.support.browser import chromium_page
from tests.support.desks import PASSWORD, SCAN, delivery, verdict
from tests.support.needs import need_module
from tests.support.waiting import PATIENCE, wait_until

pytestmark = pytest.mark.slow

CANDIDATES = [
    {"name": "Kandy", "postcode": "2000", "route": "Hill Country", "confidence": 0.5},
    {"name": "யாழ்ப்பாணம்", "postcode": "4000", "route": "Jaffna", "confidence": 0.4},
]


class Screen:
    def __init__(self, page, floor, desk):
        self.page, self.floor, self.desk = page, floor, desk

    def reject(self, id, image=SCAN, headers=None, **fields):
        properties, body = delivery(verdict(id, region=self.floor.region, **fields), image, **headers or {})
        key = f"rejected.{self.floor.region}.low_confidence"
        self.floor.client.channel.basic_publish("thapal.verdicts", key, body, properties)

    def log_in(self, name):
        self.page.goto(self.desk.address)
        self.page.wait_for_selector("[name=name]:focus")
        self.page.keyboard.type(name)
        self.page.keyboard.press("Tab")
        self.page.keyboard.type(f"{PASSWORD}\n")

    def shows(self, selector, text):
        expect = need_module("playwright.sync_api").expect
        expect(self.page.locator(selector)).to_contain_text(
            text, timeout=1000 * PATIENCE, use_inner_text=True
        )

    def at(self, task):
        """Waits until that piece may be answered."""
        self.page.wait_for_selector(f'#stage[data-task="{task}"]')
        return self.page.keyboard

    def scan(self):
        return Image.open(io.BytesIO(self.page.locator("#scan").screenshot())).convert("L")

    def routed(self, count=1):
        messages = self.floor.client.take(self.floor.accepted, count=count)
        return {message.json["id"]: message.json["place"]["route"] for message in messages}


@pytest.fixture
def screen(private_floor, start_desk, sqlite):
    with chromium_page() as page:
        errors, hosts = [], set()
        page.on("pageerror", errors.append)
        page.on("dialog", lambda dialog: (errors.append(dialog.message), dialog.accept()))
        page.on("console", lambda line: "Content Security" in line.text and errors.append(line.text))
        page.on("request", lambda request: hosts.add(request.url.split("/")[2]))
        screen = Screen(page, private_floor, start_desk(sqlite, "--undo-seconds", "1"))
        yield screen
        assert (errors, hosts) == ([], {f"127.0.0.1:{screen.desk.port}"})


def test_an_operator_keys_every_kind_of_answer(screen):
    screen.log_in("ann")
    screen.shows("#curtain", "Nothing to key")
    for number in range(1, 10):
        screen.reject(f"p{number}", candidates=CANDIDATES)

    screen.at(1).press("Enter")  # which must take no candidate that nobody has chosen
    screen.at(1).press("F2")
    screen.at(2).type("2220\n")  # faster than the matches come
    screen.at(3).insert_text("யாழ்")
    screen.shows("#rows", "Jaffna, Northern")
    screen.at(3).press("Enter")
    screen.at(4).type("att\n")
    screen.shows("#hint", "several routes")
    screen.at(4).type(" thoo\n")
    screen.at(5).type("<img")
    screen.shows("#rows", "<img src=x onerror=alert(1)>")
    for key in ("Escape", "ArrowDown", "Enter"):
        screen.at(5).press(key)
    for task, key in enumerate("/*-+", start=6):
        screen.at(task).press(key)

    screen.shows("#curtain", "Nothing to key")
    screen.shows("#counts", "7 keyed")
    routes = {"p1": "Jaffna", "p2": "Hill Country", "p3": "Jaffna", "p4": "Coast", "p5": "Hill Country"}
    assert screen.routed(5) == routes
    for kind, count in (("listed", 2), ("referred", 1), ("waiting", 2)):
        screen.desk.wait_for_metric("thapal_desk_backlog", count, kind=kind)
    size = screen.page.evaluate(
        "[document.documentElement.scrollWidth, document.documentElement.scrollHeight]"
    )
    assert size == list(screen.page.viewport_size.values())


def test_the_next_piece_is_loaded_already_and_an_answer_can_be_undone(screen, start_desk, sqlite):
    screen.desk.kill()
    screen.desk = start_desk(sqlite, "--undo-seconds", "60", "--port", screen.desk.port)
    for id in ("p1", "p2"):
        screen.reject(id, candidates=CANDIDATES)
    screen.desk.wait_for_metric("thapal_desk_backlog", 2, kind="waiting")
    with screen.page.expect_response("**/api/pictures/2"):
        screen.log_in("ann")
    screen.at(1)
    held = []
    screen.page.route("**/api/**", lambda route: held.append(route))

    screen.at(1).press("F1")
    screen.at(2).press("Control+z")  # while the desk has answered nothing

    screen.page.unroute("**/api/**")
    screen.shows("#last", "Undone: Kandy")
    screen.at(1).press("F2")
    screen.at(2)
    wait_until(lambda: "Jaffna" in screen.desk.person("sup").client.get("/trace?id=p1").text)
    assert "Kandy" not in screen.desk.person("sup").client.get("/trace?id=p1").text


def test_the_scan_is_zoomed_turned_and_darkened(screen):
    piece = Image.new("L", (2400, 1400), 220)
    piece.paste(190, (1500, 1000, 1800, 1040))
    piece.rotate(-90, expand=True).save(file := io.BytesIO(), "TIFF", compression="tiff_lzw")
    box = {"x": 360, "y": 1500, "width": 40, "height": 300}
    screen.reject("p1", file.getvalue(), {"layout": "piece"}, turn=90, box=box)
    screen.log_in("ann")

    def address_after(*keys):
        for key in keys:
            screen.at(1).press(key)
        scan = screen.scan()
        scan = scan.crop((10, 180, scan.width - 10, scan.height - 10))  # without the overview
        left, top, right, bottom = scan.point(lambda tone: 255 * (tone < 200)).getbbox()
        return right - left, bottom - top, ImageStat.Stat(scan).extrema[0][0]

    screen.at(1)
    width, height, tone = address_after()
    assert width > 5 * height
    assert address_after("PageDown")[0] < 0.8 * width
    assert address_after("Home")[0] < 0.5 * width
    assert address_after("F9")[2] < tone - 100
    width, height, _ = address_after("F8")
    assert height > 4 * width


def test_the_page_waits_out_a_dead_desk_and_gives_its_pieces_back(screen, start_desk, sqlite):
    for id in ("p1", "p2"):
        screen.reject(id, candidates=CANDIDATES)
    screen.log_in("ann")
    screen.at(1)
    screen.desk.kill()
    screen.shows("#curtain", "No connection to the desk")
    screen.desk = start_desk(sqlite, "--port", screen.desk.port)

    screen.at(1)
    screen.page.route("**/api/turn", lambda route: route.abort())
    screen.page.keyboard.press("F1")
    screen.shows("#curtain", "No connection to the desk")
    screen.page.unroute("**/api/turn")
    screen.at(2).press("Escape")
    screen.shows("#curtain", "Paused")
    assert len(screen.routed()) == 1
    bala = screen.desk.person("bala")
    assert bala.wait_for_piece()["task"] == 2
    bala.leave()

    screen.page.keyboard.press("Enter")
    screen.at(2)
    screen.desk.person("sup").client.post("/people", data={"name": "ann", "change": "remove"})
    screen.shows("#curtain", "logged out")
    screen.page.keyboard.press("Enter")
    screen.shows("h1", "Keying desk")


def test_a_supervisor_traces_a_piece_and_reads_the_report(screen):
    screen.reject("<b>p1", barcodes=["RR123"])
    screen.log_in("sup")
    screen.at(1).type("kan\n")
    screen.routed()
    for key in ["Shift+Tab"] * 7 + ["Enter"]:
        screen.page.keyboard.press(key)
    screen.shows(".tiles", "of 1 rejected")
    for key in ["Tab"] * 4 + ["Enter"]:
        screen.page.keyboard.press(key)
    screen.page.wait_for_selector("[name=id]:focus")
    screen.page.keyboard.type("RR123\n")
    screen.shows(".piece", "<b>p1")
    screen.shows(".summary", "sup keyed it, and it was routed to Hill Country.")
    wait_until(lambda: screen.page.evaluate("document.querySelector('.piece img').naturalWidth"))
