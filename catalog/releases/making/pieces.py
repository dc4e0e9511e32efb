"""A file that is put together from pieces, each of which another process may have compressed."""

import hashlib
import struct
from pathlib import Path
from typing import NamedTuple

from zlib_ng import zlib_ng as zlib  # three times as fast as the standard one

_GZIP_HEADER = b"\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x03"  # with no date or file name
_LAST_BLOCK = b"\x03\x00"
_ALL_BITS = 0xFFFFFFFF


class Piece(NamedTuple):
    data: bytes  # as it stands in the file
    plain_bytes: int
    crc: int  # of the plain text, for gzip


def piece_of(file_name: str, text: bytes) -> Piece:
    if not (text and file_name.endswith(".gz")):
        return Piece(text, len(text), 0)
    compressor = zlib.compressobj(2, wbits=-zlib.MAX_WBITS)
    data = compressor.compress(text) + compressor.flush(zlib.Z_SYNC_FLUSH)
    return Piece(data, len(text), zlib.crc32(text))


class PiecedFile:
    """A `.gz` file is one gzip member, since some readers stop after the first."""

    def __init__(self, path: Path) -> None:
        self.name, self.size_bytes = path.name, 0
        self._stream, self._sum = path.open("wb"), hashlib.sha256()
        self._is_gzip, self._crc, self._plain_bytes = path.suffix == ".gz", 0, 0
        if self._is_gzip:
            self._store(_GZIP_HEADER)

    def write(self, text: bytes) -> None:
        self.add(piece_of(self.name, text))

    def add(self, piece: Piece) -> None:
        self._store(piece.data)
        if self._is_gzip:
            # A CRC is linear: that of A + B follows from those of A and B, and the length of B.
            shifted = zlib.crc32(bytes(piece.plain_bytes), self._crc ^ _ALL_BITS) ^ _ALL_BITS
            self._crc = shifted ^ piece.crc
            self._plain_bytes += piece.plain_bytes

    def finish(self) -> str:
        """Returns the file's SHA-256 sum."""
        if self._is_gzip:
            self._store(_LAST_BLOCK + struct.pack("<II", self._crc, self._plain_bytes & _ALL_BITS))
        self.close()
        return self._sum.hexdigest()

    def close(self) -> None:
        self._stream.close()

    def _store(self, data: bytes) -> None:
        self._stream.write(data)
        self._sum.update(data)
        self.size_bytes += len(data)
