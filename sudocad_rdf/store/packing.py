"""Compression of what the store keeps in bulk: originals, documents and triples."""

import threading
from pathlib import Path

from zstandard import DICT_TYPE_RAWCONTENT, ZstdCompressionDict, ZstdCompressor, ZstdDecompressor, ZstdError

from sudocad_rdf.errors import DamageError

# What most records and results say, which halves their size. It is part of the store's format: never edit it.
_PHRASES = (Path(__file__).parent / "schema" / "phrases.txt").read_text(encoding="utf-8").encode()


class _Codecs(threading.local):
    def __init__(self) -> None:
        phrases = ZstdCompressionDict(_PHRASES, DICT_TYPE_RAWCONTENT)
        self.compress = ZstdCompressor(level=1, dict_data=phrases, write_checksum=True).compress
        self.compress_block = ZstdCompressor(level=3, dict_data=phrases, write_checksum=True).compress
        self.decompress = ZstdDecompressor(phrases).decompress


_codecs = _Codecs()


def pack(data: str | bytes) -> bytes:
    return _codecs.compress(data.encode() if isinstance(data, str) else data)


def pack_block(data: bytes) -> bytes:
    return _codecs.compress_block(data)


def unpack(packed: bytes) -> bytes:
    try:
        return _codecs.decompress(packed)
    except ZstdError as error:
        raise DamageError("index.sqlite", "a record or its triples cannot be read") from error
