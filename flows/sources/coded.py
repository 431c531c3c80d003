"""Text cells as their distinct texts, so that each text is judged once however often it stands."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ...core.arrays import Bools
from ..base.arrow import from_texts, looked_up, matches, text_scalar, to_codes, to_flags


@dataclass(frozen=True)
class Coded:
    """Texts, as the distinct ones and each cell's position among them. A blank cell is ""."""

    texts: pa.Array
    codes: NDArray[np.int32]

    @classmethod
    def of(cls, cells: pa.Array | pa.ChunkedArray) -> "Coded":
        if cells.null_count:
            cells = pc.coalesce(cells, text_scalar(""))
        encoded = cells.dictionary_encode()
        chunks = encoded.chunks if isinstance(encoded, pa.ChunkedArray) else [encoded]
        if not chunks:
            return cls(from_texts([]), np.empty(0, np.int32))
        codes = np.concatenate([to_codes(chunk.indices) for chunk in chunks])
        return cls(chunks[-1].dictionary, codes)

    @classmethod
    def of_chunks(cls, chunks: Sequence[pa.DictionaryArray]) -> "Coded":
        """Of cells that are coded chunk by chunk, each in its own way."""
        blank = from_texts([""])
        own = [[each.dictionary, blank][: 1 + bool(each.null_count)] for each in chunks]
        whole = cls.of(pa.chunked_array([texts for pair in own for texts in pair], pa.string()))
        codes = np.empty(sum(map(len, chunks)), np.int32)
        cell = text = 0
        for chunk, texts in zip(chunks, own, strict=True):
            indices = to_codes(chunk.indices, null=len(chunk.dictionary))
            whole.codes[text:].take(indices, out=codes[cell : cell + len(chunk)], mode="clip")
            cell, text = cell + len(chunk), text + sum(map(len, texts))
        return cls(whole.texts, codes)

    def respelled(self, texts: pa.Array) -> "Coded":
        """The same cells with each distinct text replaced. Texts that become equal merge."""
        if texts.equals(self.texts):
            return self
        merged = Coded.of(texts)
        return Coded(merged.texts, looked_up(merged.codes, self.codes))

    def equals(self, text: str) -> Bools:
        return self._cells(to_flags(pc.equal(self.texts, text_scalar(text))))

    def matching(self, pattern: str) -> Bools:
        return self._cells(matches(self.texts, pattern))

    def _cells(self, is_flagged: Bools) -> Bools:
        return flags_at(is_flagged, self.codes)

    def __getitem__(self, cell: int) -> str:
        return str(self.texts[int(self.codes[cell])].as_py())


def flags_at(flags: Bools, codes: NDArray[np.int32]) -> Bools:
    """`flags[codes]`. Where no flag is set, its memory is never touched."""
    if not flags.any():
        return np.zeros(codes.shape, bool)
    return looked_up(flags, codes)
