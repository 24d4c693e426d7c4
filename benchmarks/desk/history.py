"""Fills an SQLite store with past mail, in SQL: millions of pieces in about a minute."""

import contextlib
import sqlite3
from pathlib import Path

from tests.support.desks import add_people
from thapal.desk.logins.accounts import UserRole
from thapal.desk.store.database import unix_ms

DAYS = 5
OPERATORS = [f"op{number}" for number in range(20)]
LINES, ROUTES = 8, 400

# One piece in ten was rejected and keyed, one in five has a barcode, and one in 200 was audited.
_FILL = """
INSERT INTO pieces
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < {pieces})
SELECT i, 'in', printf('L%d-%08d', i % {lines}, i), {start} + i * {span} / {pieces}, 'L' || (i % {lines}),
  CASE WHEN i % 10 THEN '' WHEN i % 30 THEN 'low_confidence' ELSE 'unknown_name' END,
  100 + abs(random()) % {routes} FROM n;
INSERT INTO entries
SELECT number, 1, unix_ms, line, nullif(reason, ''), NULL, iif(reason = '', route, NULL),
  iif(reason = '', 'Some Post Office', NULL), iif(reason = '', route || '001', NULL), 0.999,
  'latin-000000', 'in-000000', NULL FROM pieces;
INSERT INTO entries
SELECT number, 2, unix_ms + 9000, line, NULL, NULL, route, 'Some Post Office', route || '001', 1,
  'latin-000000', 'in-000000', 'op' || (number / 10 % 20) FROM pieces WHERE reason != '';
INSERT INTO barcodes SELECT printf('RR%09dIN', number), number FROM pieces WHERE number % 5 = 0;
INSERT INTO tasks
SELECT number, printf('%032d', number), number, region, unix_ms,
  json_object('id', id, 'detail', hex(zeroblob(250))),
  'address', NULL, NULL, NULL, reason = '', 0, 'done', NULL, NULL, 0
FROM pieces WHERE reason != '' OR number % 200 = 1;
INSERT INTO answers
SELECT number, number, 'n', region, unix_ms + 6000, 'op' || (number / 10 % 20), 'place', 4000, 0,
  '{{"route": "452"}}', '452001', 'in-000000' FROM tasks;
INSERT INTO audits SELECT number, region, unix_ms, 0.01, iif(number % 199, 'right', 'missorted')
FROM tasks WHERE is_audit;
INSERT INTO tallies
SELECT unix_ms - unix_ms % 3600000 AS hour, region, line, reason, route, count(*)
FROM pieces GROUP BY hour, region, line, reason, route;
"""


def piece_id(number: int) -> str:
    return f"L{number % LINES}-{number:08}"


def barcode(number: int) -> str:
    return f"RR{number - number % 5:09}IN"


def fill(file: Path, pieces: int) -> None:
    add_people(f"sqlite:///{file}", dict.fromkeys(OPERATORS, UserRole.OPERATOR))
    span = DAYS * 86_400_000
    script = _FILL.format(pieces=pieces, lines=LINES, routes=ROUTES, start=unix_ms() - span, span=span)
    with contextlib.closing(sqlite3.connect(file)) as connection:
        connection.executescript(f"PRAGMA journal_mode = OFF; PRAGMA cache_size = -500000; {script}")
