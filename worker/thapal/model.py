"""Model files: a zip of one JSON manifest and plain numeric arrays, so that opening one can run no code."""

import hashlib
import io
import json
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from thapal.alphabets import Alphabet
from thapal.errors import ModelError, ThapalError

FORMAT = 1
BUNDLED = Path(__file__).parent / "data" / "models"
LARGEST_UNPACKED = 512 * 2**20
_MANIFEST = "manifest.json"

Part = Mapping[str, NDArray[Any]]  # the arrays of one method, by name


@dataclass(frozen=True, eq=False)
class Model:
    alphabet: Alphabet
    parts: Mapping[str, Part]
    calibrations: Mapping[str, list[float]] = field(default_factory=dict)  # evidence weights, by engine
    provenance: Mapping[str, Any] = field(default_factory=dict)

    @cached_property
    def version(self) -> str:
        """The script, and a hash of everything that can change a verdict."""
        digest = hashlib.sha256(json.dumps([self.alphabet.units, self.calibrations], sort_keys=True).encode())
        for _, array in self._arrays():
            digest.update(array.tobytes())
        return f"{self.alphabet.script}-{digest.hexdigest()[:6]}"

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


def load_model(path: str | Path) -> Model:
    try:
        return _parse(Path(path).read_bytes())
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


def bundled_path(script: str, engine: str) -> Path:
    """Where the bundled model would be. The default engine and its two halves share one file."""
    shared = engine in ("fused", "mqdf", "neural")
    return BUNDLED / (f"{script}.thapal" if shared else f"{script}-{engine}.thapal")


@lru_cache(maxsize=8)  # by content, so that regions share a model and a changed file is noticed
def _parse(content: bytes) -> Model:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
            raise ModelError(f"it unpacks to over {LARGEST_UNPACKED >> 20} MiB, which no model does")
        manifest = json.loads(archive.read(_MANIFEST))
        if manifest["format"] != FORMAT:
            raise ModelError(
                f"its format is {manifest['format']}, and this release reads {FORMAT}. Upgrade Thapal"
            )
        parts: dict[str, dict[str, NDArray[Any]]] = {}
        for member in archive.namelist():
            if member.endswith(".npy"):
                part, name = member.removesuffix(".npy").split("/")
                parts.setdefault(part, {})[name] = np.load(
                    io.BytesIO(archive.read(member)), allow_pickle=False
                )
    alphabet = Alphabet(manifest["script"], tuple(manifest["units"]))
    calibrations = {
        name: [float(w) for w in weights] for name, weights in dict(manifest["calibrations"]).items()
    }
    return Model(alphabet, parts, calibrations, manifest["provenance"])
