"""The tables as they are today. A change here needs a migration. Times are Unix milliseconds."""

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Float,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
)

metadata = MetaData()
Number = BigInteger().with_variant(Integer, "sqlite")  # only INTEGER is SQLite's own row number

# One row for each piece, however many verdicts it got.
pieces = Table(
    "pieces",
    metadata,
    Column("number", Number, primary_key=True),
    Column("region", Text, nullable=False),
    Column("id", Text, nullable=False),
    Column("unix_ms", BigInteger, nullable=False),  # of its first verdict, as are `line` and `reason`
    Column("line", Text, nullable=False),  # this and the next two are empty, not null, for grouping
    Column("reason", Text, nullable=False),
    Column("route", Text, nullable=False),  # where it went in the end
    Index("pieces_by_id", "id"),
    Index("pieces_by_time", "unix_ms"),
)

# The pieces counted by the hour, so that a report need not read millions of them.
tallies = Table(
    "tallies",
    metadata,
    Column("hour_ms", BigInteger, primary_key=True),
    Column("region", Text, primary_key=True),
    Column("line", Text, primary_key=True),
    Column("reason", Text, primary_key=True),
    Column("route", Text, primary_key=True),
    Column("pieces", BigInteger, nullable=False),
    sqlite_with_rowid=False,
)

# One row for each verdict.
entries = Table(
    "entries",
    metadata,
    Column("piece", BigInteger, primary_key=True),
    Column("fingerprint", BigInteger, primary_key=True),
    Column("unix_ms", BigInteger, nullable=False),
    Column("line", Text),
    Column("reason", Text),
    Column("cause", Text),
    Column("route", Text),
    Column("name", Text),
    Column("postcode", Text),
    Column("confidence", Float, nullable=False),
    Column("model", Text),
    Column("lexicon", Text),
    Column("keyed_by", Text),
    sqlite_with_rowid=False,
)

barcodes = Table(
    "barcodes",
    metadata,
    Column("text", Text, primary_key=True),
    Column("piece", BigInteger, primary_key=True),
    Index("barcodes_by_piece", "piece"),
    sqlite_with_rowid=False,
)

# A piece that a person should look at: a rejection, or an audit.
tasks = Table(
    "tasks",
    metadata,
    Column("number", Number, primary_key=True),
    Column("fingerprint", Text, nullable=False),
    Column("piece", BigInteger, nullable=False),
    Column("region", Text, nullable=False),
    Column("unix_ms", BigInteger, nullable=False),
    Column("verdict", Text, nullable=False),  # JSON, without the image
    Column("layout", Text, nullable=False),
    Column("deadline_ms", BigInteger),
    Column("reply_to", Text),
    Column("correlation_id", LargeBinary),
    Column("is_audit", Boolean, nullable=False),
    Column("is_referred", Boolean, nullable=False),
    Column("state", Text, nullable=False),
    Column("note", Text),  # why it is listed
    Column("seat", Text),  # who holds it
    Column("until_ms", BigInteger, nullable=False),  # when its lease, or its time for an undo, ends
    Index("tasks_by_fingerprint", "fingerprint", unique=True),
    Index("tasks_by_piece", "piece"),
    Index("tasks_by_age", "state", "region", "is_referred", "unix_ms", "is_audit"),
    Index("tasks_by_deadline", "state", "region", "deadline_ms"),
    Index("tasks_by_seat", "seat"),
    sqlite_autoincrement=True,  # a page may still know a deleted task's number
)

images = Table(
    "images",
    metadata,
    Column("task", Number, primary_key=True, autoincrement=False),
    Column("unix_ms", BigInteger, nullable=False),
    Column("file", LargeBinary, nullable=False),
    Index("images_by_time", "unix_ms"),
)

answers = Table(
    "answers",
    metadata,
    Column("number", Number, primary_key=True),
    Column("task", BigInteger, nullable=False),
    Column("nonce", Text, nullable=False),  # the page's name for it, so that sending it twice is safe
    Column("region", Text, nullable=False),
    Column("unix_ms", BigInteger, nullable=False),
    Column("operator", Text, nullable=False),
    Column("action", Text, nullable=False),
    Column("took_ms", Integer, nullable=False),
    Column("is_outvoted", Boolean, nullable=False),  # in an audit, by the others
    Column("place", Text),  # JSON
    Column("text", Text),  # the name or code by which the place was chosen
    Column("lexicon", Text, nullable=False),
    Index("answers_by_task", "task"),
    Index("answers_by_time", "unix_ms", "region", "operator", "action", "took_ms", "is_outvoted"),
)

audits = Table(
    "audits",
    metadata,
    Column("task", Number, primary_key=True, autoincrement=False),
    Column("region", Text, nullable=False),
    Column("unix_ms", BigInteger, nullable=False),
    Column("max_error_rate", Float, nullable=False),
    Column("outcome", Text, nullable=False),
    Index("audits_by_time", "unix_ms", "region", "outcome", "max_error_rate"),
)

# Keyed verdicts that the broker has not confirmed yet.
outbox = Table(
    "outbox",
    metadata,
    Column("task", Number, primary_key=True, autoincrement=False),
    Column("region", Text, nullable=False),
    Column("verdict", Text, nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("until_ms", BigInteger, nullable=False),  # a desk is sending it until then
)

# One row for each open keying page.
seats = Table(
    "seats",
    metadata,
    Column("seat", Text, primary_key=True),
    Column("region", Text, nullable=False),
    Column("operator", Text, nullable=False),
    Column("is_idle", Boolean, nullable=False),
    Column("seen_ms", BigInteger, nullable=False),
)

users = Table(
    "users",
    metadata,
    Column("name", Text, primary_key=True),
    Column("role", Text, nullable=False),
    Column("password_hash", Text, nullable=False),
)

sessions = Table(
    "sessions",
    metadata,
    Column("token_hash", Text, primary_key=True),
    Column("name", Text, nullable=False),
    Column("until_ms", BigInteger, nullable=False),
)

login_attempts = Table(
    "login_attempts",
    metadata,
    Column("number", Number, primary_key=True),
    Column("name", Text, nullable=False),
    Column("address", Text, nullable=False),
    Column("unix_ms", BigInteger, nullable=False),
)
