"""The keying page, and its requests. An audit looks like any other piece in all of them."""

from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Path, Query, Request, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field
from sqlalchemy import Connection, bindparam, select

from thapal.desk.desk import Desk
from thapal.desk.keying import answers, leases
from thapal.desk.keying.answers import KeyedAnswer, TooLate
from thapal.desk.keying.arrivals import set_aside
from thapal.desk.keying.leases import Seat, Task
from thapal.desk.keying.matching import Choice, Suggestion, UnknownPlace, place_of_route
from thapal.desk.keying.pictures import NoPicture, RendererUnavailable
from thapal.desk.keying.states import Action
from thapal.desk.logins.accounts import UserRole
from thapal.desk.store.tables import images, tasks
from thapal.desk.verdicts import SentVerdict
from thapal.desk.web.guards import LoggedIn, TheDesk
from thapal.desk.web.templating import page

router = APIRouter()

MOST_CANDIDATES = 4
LAST_NUMBER = 2**53
Number = Annotated[int, Field(ge=0, le=LAST_NUMBER)]
Nonce = Annotated[str, Field(pattern="^[0-9a-z]{1,40}$")]

_SCAN = (
    select(tasks.c.verdict, tasks.c.layout, tasks.c.seat, images.c.file)
    .join(images, images.c.task == tasks.c.number)
    .where(tasks.c.number == bindparam("task"))
)


class Given(BaseModel):
    task: Number
    nonce: Nonce
    action: Annotated[str, Field(pattern="^(place|unreadable|foreign|skip|refer)$")]
    choice: Choice | None = None
    took_ms: Number = 0


class Turn(BaseModel):
    """One request gives the answers and gets the next pieces, so a piece costs one commit."""

    tab: Nonce
    holding: Annotated[list[Number], Field(max_length=2 * leases.HAND)] = []
    answers: Annotated[list[Given], Field(max_length=20)] = []
    leaving: bool = False


class Undo(BaseModel):
    tab: Nonce
    task: Number
    nonce: Nonce


@router.get("/")
def keying_page(request: Request, _: LoggedIn) -> Response:
    return page(request, "keying")


@router.post("/api/turn")
def take_turn(desk: TheDesk, user: LoggedIn, turn: Turn) -> Response:
    seat, hand = Seat(user, turn.tab, desk.region), leases.LeasedPieces([], [])
    with desk.store.writing() as connection:
        now = desk.store.now()
        results = {given.nonce: _give(connection, desk, seat, given, now) for given in turn.answers}
        if turn.leaving:
            leases.leave(connection, seat)
        else:
            hand = leases.deal(connection, seat, turn.holding, now)
    return JSONResponse(
        {
            "results": results,
            "pieces": [_piece(desk, task, now) for task in hand.tasks],
            "lost": hand.lost,
            "waiting": desk.backlog.waiting + desk.backlog.audits if desk.backlog else None,
            "ready": not desk.troubles(),
        }
    )


@router.post("/api/undo")
def undo(desk: TheDesk, user: LoggedIn, wanted: Undo) -> Response:
    try:
        with desk.store.writing() as connection:
            seat = Seat(user, wanted.tab, desk.region)
            answers.undo(connection, seat, wanted.task, wanted.nonce, desk.store.now())
    except TooLate as error:
        raise HTTPException(409, str(error)) from None
    return JSONResponse({})


@router.get("/api/matches")
async def matches(desk: TheDesk, _: LoggedIn, text: Annotated[str, Query(max_length=100)]) -> Response:
    found = desk.matcher.search(text)
    rows = [_row(match) for match in found.matches]
    return JSONResponse({"matches": rows, "is_sure": found.is_sure, "note": found.note})


@router.get("/api/pictures/{number}")
def picture(desk: TheDesk, user: LoggedIn, number: Annotated[int, Path(ge=0, le=LAST_NUMBER)]) -> Response:
    with desk.store.reading() as connection:
        scan = connection.execute(_SCAN, {"task": number}).first()
    if scan is None or not (user.role is UserRole.SUPERVISOR or leases.is_seat_of(user, scan.seat)):
        raise HTTPException(404, "There is no such picture, or it is another operator's piece.")
    verdict = SentVerdict.model_validate_json(scan.verdict)
    # In an audit, a zoom on the sender's address would lead a person into the machine's own mistake.
    box = verdict.box if scan.layout == "piece" and not verdict.place else None
    block = (box.x, box.y, box.width, box.height) if box else None
    try:
        drawn = desk.pictures.draw(scan.file, verdict.turn or 0, block)
    except RendererUnavailable as error:
        raise HTTPException(503, str(error)) from None
    except NoPicture as error:
        with desk.store.writing() as connection:
            set_aside(connection, [number], str(error))
        raise HTTPException(404, f"It cannot be shown: {error}.") from None
    headers = {"X-Focus": ",".join(map(str, drawn.focus))} if drawn.focus else None
    return Response(drawn.file, media_type=drawn.content_type, headers=headers)


def _give(connection: Connection, desk: Desk, seat: Seat, given: Given, now: int) -> dict[str, Any]:
    action, matcher, settings = Action(given.action), desk.matcher, desk.settings
    route = {Action.FOREIGN: settings.foreign_route, Action.UNREADABLE: settings.unreadable_route}.get(action)
    try:
        match = matcher.resolve(given.choice) if action is Action.PLACE else None
        answer = KeyedAnswer(
            task=given.task,
            nonce=given.nonce,
            action=action,
            place=match.place if match else place_of_route(route) if route else None,
            text=match.text if match else None,
            took_ms=given.took_ms,
            lexicon=matcher.version,
        )
        undo_ms = round(1000 * settings.undo_seconds)
        return {"undo_ms": answers.give_answer(connection, seat, answer, undo_ms, now)}
    except (TooLate, UnknownPlace) as error:
        return {"problem": str(error)}


def _piece(desk: Desk, task: Task, now: int) -> dict[str, Any]:
    candidates = [] if task.is_audit else SentVerdict.model_validate_json(task.verdict).candidates
    return {
        "task": task.number,
        "candidates": [_row(match) for match in desk.matcher.offer(candidates)[:MOST_CANDIDATES]],
        "deadline_in_ms": task.deadline_ms - now if task.deadline_ms and task.deadline_ms > now else None,
        "is_referred": task.is_referred,
    }


def _row(match: Suggestion) -> dict[str, Any]:
    shown = {name: getattr(match.place, name) for name in ("district", "state", "route")}
    return {
        "title": match.title,
        "beside": match.beside,
        "code": match.code,
        **shown,
        "choice": vars(match.choice),
    }
