"""The first tables."""

from alembic import op
from sqlalchemy import BigInteger, Boolean, Column, Float, Integer, LargeBinary, PrimaryKeyConstraint, Text

revision = "1"
down_revision = None

_NUMBER = BigInteger().with_variant(Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "answers",
        Column("number", _NUMBER, nullable=False),
        Column("task", BigInteger(), nullable=False),
        Column("nonce", Text(), nullable=False),
        Column("region", Text(), nullable=False),
        Column("unix_ms", BigInteger(), nullable=False),
        Column("operator", Text(), nullable=False),
        Column("action", Text(), nullable=False),
        Column("took_ms", Integer(), nullable=False),
        Column("is_outvoted", Boolean(), nullable=False),
        Column("place", Text()),
        Column("text", Text()),
        Column("lexicon", Text(), nullable=False),
        PrimaryKeyConstraint("number"),
    )
    op.create_index("answers_by_task", "answers", ["task"])
    op.create_index(
        "answers_by_time", "answers", ["unix_ms", "region", "operator", "action", "took_ms", "is_outvoted"]
    )
    op.create_table(
        "audits",
        Column("task", _NUMBER, autoincrement=False, nullable=False),
        Column("region", Text(), nullable=False),
        Column("unix_ms", BigInteger(), nullable=False),
        Column("max_error_rate", Float(), nullable=False),
        Column("outcome", Text(), nullable=False),
        PrimaryKeyConstraint("task"),
    )
    op.create_index("audits_by_time", "audits", ["unix_ms", "region", "outcome", "max_error_rate"])
    op.create_table(
        "barcodes",
        Column("text", Text(), nullable=False),
        Column("piece", BigInteger(), nullable=False),
        PrimaryKeyConstraint("text", "piece"),
        sqlite_with_rowid=False,
    )
    op.create_index("barcodes_by_piece", "barcodes", ["piece"])
    op.create_table(
        "entries",
        Column("piece", BigInteger(), nullable=False),
        Column("fingerprint", BigInteger(), nullable=False),
        Column("unix_ms", BigInteger(), nullable=False),
        Column("line", Text()),
        Column("reason", Text()),
        Column("cause", Text()),
        Column("route", Text()),
        Column("name", Text()),
        Column("postcode", Text()),
        Column("confidence", Float(), nullable=False),
        Column("model", Text()),
        Column("lexicon", Text()),
        Column("keyed_by", Text()),
        PrimaryKeyConstraint("piece", "fingerprint"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "images",
        Column("task", _NUMBER, autoincrement=False, nullable=False),
        Column("unix_ms", BigInteger(), nullable=False),
        Column("file", LargeBinary(), nullable=False),
        PrimaryKeyConstraint("task"),
    )
    op.create_index("images_by_time", "images", ["unix_ms"])
    op.create_table(
        "login_attempts",
        Column("number", _NUMBER, nullable=False),
        Column("name", Text(), nullable=False),
        Column("address", Text(), nullable=False),
        Column("unix_ms", BigInteger(), nullable=False),
        PrimaryKeyConstraint("number"),
    )
    op.create_table(
        "outbox",
        Column("task", _NUMBER, autoincrement=False, nullable=False),
        Column("region", Text(), nullable=False),
        Column("verdict", Text(), nullable=False),
        Column("attempts", Integer(), nullable=False),
        Column("until_ms", BigInteger(), nullable=False),
        PrimaryKeyConstraint("task"),
    )
    op.create_table(
        "pieces",
        Column("number", _NUMBER, nullable=False),
        Column("region", Text(), nullable=False),
        Column("id", Text(), nullable=False),
        Column("unix_ms", BigInteger(), nullable=False),
        Column("line", Text(), nullable=False),
        Column("reason", Text(), nullable=False),
        Column("route", Text(), nullable=False),
        PrimaryKeyConstraint("number"),
    )
    op.create_index("pieces_by_id", "pieces", ["id"])
    op.create_index("pieces_by_time", "pieces", ["unix_ms"])
    op.create_table(
        "seats",
        Column("seat", Text(), nullable=False),
        Column("region", Text(), nullable=False),
        Column("operator", Text(), nullable=False),
        Column("is_idle", Boolean(), nullable=False),
        Column("seen_ms", BigInteger(), nullable=False),
        PrimaryKeyConstraint("seat"),
    )
    op.create_table(
        "sessions",
        Column("token_hash", Text(), nullable=False),
        Column("name", Text(), nullable=False),
        Column("until_ms", BigInteger(), nullable=False),
        PrimaryKeyConstraint("token_hash"),
    )
    op.create_table(
        "tallies",
        Column("hour_ms", BigInteger(), nullable=False),
        Column("region", Text(), nullable=False),
        Column("line", Text(), nullable=False),
        Column("reason", Text(), nullable=False),
        Column("route", Text(), nullable=False),
        Column("pieces", BigInteger(), nullable=False),
        PrimaryKeyConstraint("hour_ms", "region", "line", "reason", "route"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "tasks",
        Column("number", _NUMBER, nullable=False),
        Column("fingerprint", Text(), nullable=False),
        Column("piece", BigInteger(), nullable=False),
        Column("region", Text(), nullable=False),
        Column("unix_ms", BigInteger(), nullable=False),
        Column("verdict", Text(), nullable=False),
        Column("layout", Text(), nullable=False),
        Column("deadline_ms", BigInteger()),
        Column("reply_to", Text()),
        Column("correlation_id", LargeBinary()),
        Column("is_audit", Boolean(), nullable=False),
        Column("is_referred", Boolean(), nullable=False),
        Column("state", Text(), nullable=False),
        Column("note", Text()),
        Column("seat", Text()),
        Column("until_ms", BigInteger(), nullable=False),
        PrimaryKeyConstraint("number"),
        sqlite_autoincrement=True,
    )
    op.create_index("tasks_by_age", "tasks", ["state", "region", "is_referred", "unix_ms", "is_audit"])
    op.create_index("tasks_by_deadline", "tasks", ["state", "region", "deadline_ms"])
    op.create_index("tasks_by_fingerprint", "tasks", ["fingerprint"], unique=True)
    op.create_index("tasks_by_piece", "tasks", ["piece"])
    op.create_index("tasks_by_seat", "tasks", ["seat"])
    op.create_table(
        "users",
        Column("name", Text(), nullable=False),
        Column("role", Text(), nullable=False),
        Column("password_hash", Text(), nullable=False),
        PrimaryKeyConstraint("name"),
    )
