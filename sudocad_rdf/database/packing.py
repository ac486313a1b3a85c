"""Compression of what the store keeps in bulk: originals, triples and entries."""

import threading
from pathlib import Path

from zstandard import DICT_TYPE_RAWCONTENT, ZstdCompressionDict, ZstdCompressor, ZstdDecompressor, ZstdError

from sudocad_rdf.errors import DamageError


class Codec(threading.local):
    """Compresses with a file of the phrases that most values hold, which halves the size of a short value.

    The file is part of the store's format: nothing that was packed with it can be unpacked once it is edited.
    """

    def __init__(self, name: str, level: int) -> None:
        self.phrases = (Path(__file__).parent / "tables" / name).read_text(encoding="utf-8").encode()
        phrases = ZstdCompressionDict(self.phrases, DICT_TYPE_RAWCONTENT)
        self._compress = ZstdCompressor(level=level, dict_data=phrases, write_checksum=True).compress
        self._decompress = ZstdDecompressor(phrases).decompress

    def pack(self, data: str | bytes) -> bytes:
        return self._compress(data.encode() if isinstance(data, str) else data)

    def unpack(self, packed: bytes) -> bytes:
        try:
            return self._decompress(packed)
        except ZstdError as error:
            raise DamageError("index.sqlite", "a record or its triples cannot be read") from error


_KEPT, _DOCUMENTS = Codec("phrases.txt", 3), Codec("document_phrases.txt", 3)
_AUTHORITIES = Codec("authority_phrases.txt", 3)
pack, unpack = _KEPT.pack, _KEPT.unpack
pack_authority = _AUTHORITIES.pack


def unpack_authority(packed: bytes) -> str:
    """Returns the entry, which is JSON."""
    return _AUTHORITIES.unpack(packed).decode()


def pack_document(entry: str, clues: str) -> bytes:
    """A document's clues repeat the words of its entry, so the two are compressed together."""
    return _DOCUMENTS.pack(f"{entry}\n{clues}")


def unpack_document(packed: bytes) -> tuple[bytes, str]:
    """Returns the entry, which is JSON, and the clues."""
    entry, _, clues = _DOCUMENTS.unpack(packed).partition(b"\n")
    return entry, clues.decode()
