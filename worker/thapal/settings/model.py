"""Every setting, with its type, its limits and its default."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    SecretStr,
    field_validator,
    model_validator,
)

from thapal.errors import SettingsError, ThapalError


def _as_list(value: object) -> object:
    """A variable can only hold text, so a list may be written with commas."""
    if isinstance(value, str):
        return [item.strip() for item in value.split(",") if item.strip()]
    return value


def _lower_case(value: object) -> object:
    return value.lower() if isinstance(value, str) else value


def _region_name(name: str) -> str:
    from thapal.lexicon import check_region_name

    try:
        check_region_name(name)
    except ThapalError as error:
        raise ValueError(str(error)) from None
    return name


def _is_bundled(name: str) -> bool:
    from thapal.lexicon import bundled_regions

    return name in bundled_regions()


def _engine_name(name: str) -> str:
    from thapal.engines import ENGINES

    if name not in ENGINES:
        raise ValueError(f"there is no engine {name!r}; choose one of {', '.join(ENGINES)}")
    return name


RegionName = Annotated[str, AfterValidator(_region_name)]
RouteName = Annotated[str, Field(pattern=r"\S", max_length=100)]
Days = Annotated[float, Field(gt=0, le=36500)]
Seconds = Annotated[float, Field(gt=0, le=3600)]


class Settings(BaseModel):
    """`docs/worker.md` says what each one means."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, hide_input_in_errors=True)

    region: Annotated[tuple[RegionName, ...], BeforeValidator(_as_list)] = ()
    lexicon: Path | None = None
    lexicons: dict[RegionName, Path] = {}
    plan: Path | None = None
    plans: dict[RegionName, Path] = {}
    engine: Annotated[str, AfterValidator(_engine_name)] | None = None
    model: Annotated[tuple[Path, ...], BeforeValidator(_as_list)] = ()
    max_error_rate: float | None = Field(None, gt=0, le=1)

    amqp_url: Annotated[tuple[SecretStr, ...], BeforeValidator(_as_list), Field(min_length=1)] = (
        SecretStr("amqp://localhost"),
    )
    amqp_password_file: Path | None = None
    tls_ca: Path | None = None
    tls_cert: Path | None = None
    tls_key: Path | None = None

    queue_per_route: bool = False
    declare: bool = True
    tap: bool = True
    journal: bool = False
    audit_share: float = Field(0.0, ge=0, le=1)
    deadlines: bool = True
    deadline_grace_ms: int = Field(500, ge=0)
    processes: int | None = Field(None, ge=1, le=1024)
    prefetch: int | None = Field(None, ge=1, le=2000)  # a quorum queue gives a consumer no more
    scan_timeout: Seconds = 5.0
    drain_timeout: Seconds = 10.0
    max_reload_loss: float = Field(0.2, ge=0, le=1)

    # The desk's own, which `docs/supervising.md` explains.
    database: SecretStr | None = None
    host: str = Field("127.0.0.1", min_length=1)
    port: int = Field(9755, ge=0, le=65535)
    https_cert: Path | None = None
    https_key: Path | None = None
    undo_seconds: float = Field(3.0, ge=0, le=60)
    foreign_route: RouteName | None = None
    unreadable_route: RouteName | None = None
    image_days: Days = 14
    ledger_days: Days | None = None

    metrics_host: str = "127.0.0.1"
    metrics_port: int = Field(9754, ge=0, le=65535)
    log_level: Annotated[Literal["debug", "info", "warning", "error"], BeforeValidator(_lower_case)] = "info"

    @field_validator(
        "max_error_rate",
        "audit_share",
        "deadline_grace_ms",
        "processes",
        "prefetch",
        "scan_timeout",
        "drain_timeout",
        "max_reload_loss",
        "metrics_port",
        *("port", "undo_seconds", "image_days", "ledger_days"),
        mode="before",
    )
    @classmethod
    def _refuse_switch(cls, value: object) -> object:
        if isinstance(value, bool):  # pydantic would take true for 1
            raise ValueError("should be a number")
        return value

    @model_validator(mode="after")
    def _check_combinations(self) -> Self:
        if self.lexicon and len(self.region) > 1:
            raise ValueError(
                "--lexicon goes with a single region; list several under [lexicons] in a settings file"
            )
        if self.plan and len(self.region or self.lexicons) > 1:
            raise ValueError(
                "--plan goes with a single region; list several under [plans] in a settings file"
            )
        for name in self.plans:  # a misspelt name would leave its region on the wrong routes
            if name not in (*self.region, *self.lexicons) and not _is_bundled(name):
                raise ValueError(f"[plans] names {name}, which is not a region; check its spelling")
        if self.tls_key and not self.tls_cert:
            raise ValueError("--tls-key needs its certificate; give --tls-cert too")
        if self.https_key and not self.https_cert:
            raise ValueError("--https-key needs its certificate; give --https-cert too")
        return self

    def regions(self) -> dict[str, Path | None]:
        """The regions to serve, each with its lexicon file, or None for a bundled one."""
        if self.lexicon and not self.region:
            raise SettingsError("--lexicon needs a name for its queues; give --region too")
        if not self.region and not self.lexicons:
            raise SettingsError("no region is set; give one, such as --region lk")
        return {name: self.lexicon or self.lexicons.get(name) for name in self.region or self.lexicons}

    def plan_for(self, region: str) -> Path | None:
        return self.plan or self.plans.get(region)
