"""Fills in a page's template. Every value is escaped."""

from pathlib import Path

import jinja2
from fastapi import Request
from fastapi.responses import HTMLResponse

from thapal.desk.ledger import layout, times, trace

_templates = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters |= {
    "number": "{:,}".format,
    "percent": layout.percent,
    "duration": times.duration,
    "time": times.local_time,
    "summary": trace.summary_in_words,
    "event": trace.event_in_words,
}


def page(request: Request, name: str, status: int = 200, **values: object) -> HTMLResponse:
    common = {
        "page": name,
        "region": request.app.state.desk.region,
        "user": getattr(request.state, "user", None),
        "form_token": getattr(request.state, "form_token", None),
        "problem": None,
        "notice": None,
    }
    return HTMLResponse(_templates.get_template(f"{name}.html").render(common | values), status)
