"""Many texts in three arrays. They can be shared between processes, and take a quarter of a list's memory."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import overload

import numpy as np
from numpy.typing import NDArray

from thapal.arrays import Ints


@dataclass(frozen=True, eq=False, repr=False)
class PackedTexts(Sequence[str]):
    """Text i is `utf8[starts[i] : ends[i]]`."""

    utf8: NDArray[np.uint8]
    starts: Ints
    ends: Ints

    @staticmethod
    def of(texts: Sequence[str]) -> "PackedTexts":
        if isinstance(texts, PackedTexts):
            return texts
        encoded = [text.encode(errors="surrogatepass") for text in texts]
        bounds = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
        return PackedTexts(np.frombuffer(b"".join(encoded), np.uint8), bounds[:-1], bounds[1:])

    def chosen(self, which: Ints | NDArray[np.bool_] | slice) -> "PackedTexts":
        return PackedTexts(self.utf8, self.starts[which], self.ends[which])

    def joined(self, other: "PackedTexts") -> "PackedTexts":
        return PackedTexts(
            np.concatenate([self.utf8, other.utf8]),
            np.concatenate([self.starts, other.starts + len(self.utf8)]),
            np.concatenate([self.ends, other.ends + len(self.utf8)]),
        )

    def __len__(self) -> int:
        return len(self.starts)

    def __iter__(self) -> Iterator[str]:
        view = self.utf8.data
        for start, end in zip(self.starts.tolist(), self.ends.tolist(), strict=True):
            yield str(view[start:end], "utf-8", "surrogatepass")

    @overload
    def __getitem__(self, at: int) -> str: ...
    @overload
    def __getitem__(self, at: slice) -> "PackedTexts": ...
    def __getitem__(self, at: int | slice) -> "str | PackedTexts":
        if isinstance(at, slice):
            return self.chosen(at)
        return str(self.utf8.data[self.starts.item(at) : self.ends.item(at)], "utf-8", "surrogatepass")
