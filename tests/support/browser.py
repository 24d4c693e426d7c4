"""Debian's Chromium, kept away from every host but this one."""

import contextlib

from tests.support.needs import need_module, need_tool
from tests.support.waiting import PATIENCE

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
SMALL_SCREEN = {"width": 1366, "height": 640}  # what a browser leaves of 1366 by 768


@contextlib.contextmanager
def chromium_page(**options):
    playwright, chromium = need_module("playwright.sync_api"), need_tool("chromium")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=chromium, args=QUIET)
        page = browser.new_page(viewport=SMALL_SCREEN, **options)
        page.set_default_timeout(1000 * PATIENCE)
        yield page
