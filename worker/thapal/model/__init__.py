"""Model files: a zip of one JSON manifest and plain numeric arrays, so that opening one can run no code."""

import hashlib
import io
import json
import math
import zipfile
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from thapal.alphabets import Alphabet
from thapal.arrays import Floats
from thapal.cache import Arrays, cached, digest_of
from thapal.errors import ModelError, ThapalError
from thapal.image.word_geometry import WordGeometry, usual_geometry
from thapal.model import format_1

FORMAT = 2
BUNDLED = Path(__file__).parent.parent / "data" / "models"
LARGEST_UNPACKED = 512 * 2**20
_MANIFEST = "manifest.json"
# Measures that came after some released models. Those give them no weight, and so keep their odds.
_LATER_COLUMNS = frozenset({"certainty", "lead", "log_murk", "plain_root_score"})

Part = Mapping[str, NDArray[Any]]  # the arrays of one method, by name
Numbers = Mapping[str, float]  # by name
WORD = "word"  # the name of the geometry that every engine's words are prepared with


@dataclass(frozen=True, eq=False)
class Model:
    """Everything of one script that can change a verdict.

    It may hold parts that no engine uses. Such a part keeps its geometry and calibration under its own name.
    """

    alphabet: Alphabet
    parts: Mapping[str, Part]
    calibrations: Mapping[str, Numbers] = field(default_factory=dict)  # by engine: the weight of each column
    provenance: Mapping[str, Any] = field(default_factory=dict)
    geometry: Mapping[str, Numbers] = field(default_factory=dict)  # how the input of a part is laid out

    def __post_init__(self) -> None:
        usual = asdict(usual_geometry(self.alphabet.headline))
        object.__setattr__(self, "geometry", {WORD: usual, **self.geometry})

    @cached_property
    def word_geometry(self) -> WordGeometry:
        fields: dict[str, Any] = dict(self.geometry[WORD])
        return WordGeometry(**fields)

    @cached_property
    def version(self) -> str:
        """The script and a hash. What format 1 took for granted is left out, so a model keeps its version."""
        calibrations = {name: format_1.bare(name, weights) for name, weights in self.calibrations.items()}
        content: list[object] = [self.alphabet.units, calibrations]
        if self.geometry != {WORD: format_1.word_geometry(self.alphabet.script)}:
            content.append(self.geometry)
        digest = hashlib.sha256(json.dumps(content, sort_keys=True).encode())
        for _, array in self._arrays():
            digest.update(array.tobytes())
        return f"{self.alphabet.script}-{digest.hexdigest()[:6]}"

    def weights(self, name: str, columns: Sequence[str]) -> Floats:
        """The calibration called `name`, in the order of `columns`."""
        if name not in self.calibrations:
            raise ModelError(f"model {self.version} is not calibrated for the {name} engine. Train it again")
        weights = {**dict.fromkeys(_LATER_COLUMNS.intersection(columns), 0.0), **self.calibrations[name]}
        if odd := set(weights) ^ set(columns):
            raise ModelError(
                f"the {name} calibration in model {self.version} differs from this release's in the columns "
                f"{', '.join(sorted(odd))}. Upgrade Thapal, or train the model again"
            )
        return np.array([weights[column] for column in columns])

    def part(self, name: str) -> Part:
        if name not in self.parts:
            raise ModelError(
                f"model {self.version} holds {', '.join(self.parts)} but no {name}. "
                f"Choose another --engine, or make one with `thapal train --engine {name}`"
            )
        return self.parts[name]

    def save(self, path: Path) -> None:
        manifest = {
            "format": FORMAT,
            "script": self.alphabet.script,
            "units": self.alphabet.units,
            "geometry": self.geometry,
            "calibrations": self.calibrations,
            "provenance": self.provenance,
        }
        members = {_MANIFEST: json.dumps(manifest, ensure_ascii=False, indent=1).encode()}
        for name, array in self._arrays():
            np.save(buffer := io.BytesIO(), array, allow_pickle=False)
            members[f"{name}.npy"] = buffer.getvalue()
        partial = path.with_name(f"{path.name}.partial")  # a worker may be reloading the old file
        try:
            with zipfile.ZipFile(partial, "w") as archive:
                for name, content in members.items():
                    archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
            partial.replace(path)
        except OSError as error:
            raise ModelError(f"cannot write {path}: {error.strerror}") from error

    def _arrays(self) -> list[tuple[str, NDArray[Any]]]:
        return [
            (f"{part}/{name}", np.asarray(self.parts[part][name]))
            for part in sorted(self.parts)
            for name in sorted(self.parts[part])
        ]


def load_model(path: str | Path, *, shared: bool = True) -> Model:
    """One that is not `shared` is not kept in memory for other readers."""
    try:
        content = Path(path).read_bytes()
        file = _File(digest_of(content), Path(path).parent == BUNDLED, [content])
        return (_parse if shared else _parse.__wrapped__)(file)
    except OSError as error:
        raise ModelError(f"cannot read the model {path}: {error.strerror}") from error
    except ThapalError as error:
        raise ModelError(f"{path}: {error}") from error
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        KeyError,
        MemoryError,
        RuntimeError,
        TypeError,
        ValueError,
    ) as error:
        raise ModelError(f"{path} is damaged, or is not a model made by `thapal train`: {error}") from error


def load_models(models: Sequence[str | Path | Model]) -> list[Model]:
    return [model if isinstance(model, Model) else load_model(model) for model in models]


def bundled_path(script: str, engine: str) -> Path:
    """Where the bundled model would be. The default engine and its two halves share one file."""
    shared = engine in ("fused", "mqdf", "neural")
    return BUNDLED / (f"{script}.thapal" if shared else f"{script}-{engine}.thapal")


@dataclass(frozen=True)
class _File:
    digest: str
    is_bundled: bool
    content: list[bytes] = field(compare=False)  # emptied when it is read, or `_parse` would keep it


@lru_cache(maxsize=16)  # by content, so that regions share a model and a changed file is noticed
def _parse(file: _File) -> Model:
    content = file.content.pop()
    members = dict(
        cached("model", file.digest, lambda: _unpacked(content)) if file.is_bundled else _unpacked(content)
    )
    manifest = json.loads(members.pop(_MANIFEST).tobytes())
    parts: dict[str, dict[str, NDArray[Any]]] = {}
    for member, array in members.items():
        part, name = member.removesuffix(".npy").split("/")
        parts.setdefault(part, {})[name] = array
    alphabet = Alphabet(manifest["script"], tuple(manifest["units"]))
    if manifest["format"] == 1:
        manifest["geometry"] = {WORD: format_1.word_geometry(alphabet.script)}
        manifest["calibrations"] = format_1.named(manifest["calibrations"])
    calibrations, geometry = _numbers(manifest["calibrations"]), _numbers(manifest["geometry"])
    model = Model(alphabet, parts, calibrations, manifest["provenance"], geometry)
    if asdict(model.word_geometry) != geometry[WORD]:
        raise ValueError("its word geometry is incomplete")
    return model


def _unpacked(content: bytes) -> Arrays:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
            raise ModelError(f"it unpacks to over {LARGEST_UNPACKED >> 20} MiB, which no model does")
        manifest = archive.read(_MANIFEST)
        if (format := json.loads(manifest)["format"]) not in (1, FORMAT):
            raise ModelError(f"its format is {format}, and this release reads 1 to {FORMAT}. Upgrade Thapal")
        arrays = {
            member: np.load(io.BytesIO(archive.read(member)), allow_pickle=False)
            for member in archive.namelist()
            if member.endswith(".npy")
        }
    return {_MANIFEST: np.frombuffer(manifest, np.uint8), **arrays}


def _numbers(tables: Mapping[str, Numbers]) -> dict[str, Numbers]:
    checked: dict[str, Numbers] = {name: dict(table) for name, table in dict(tables).items()}
    for name, table in checked.items():
        if not all(map(math.isfinite, table.values())):
            raise ValueError(f"a number under {name} is not finite")
    return checked
