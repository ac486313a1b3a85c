"""Bounds on input, far above real data. docs/formats.md states them."""

MEGABYTE = 1 << 20
RECORD_BYTES = 16 * MEGABYTE  # ISO 2709 itself stops at 99,999 bytes
NAME_CHARACTERS = 500  # the work of comparing a name grows with the square of its length
XML_DEPTH = 100
ENTITY_BYTES = 10_000
ARCHIVE_DEPTH = 3
# Catalogue exports shrink 5 to 60 times. Small files may shrink more, and do no harm.
EXPANSION_RATIO = 300
FREE_EXPANSION = 32 * MEGABYTE

RECORD_TOO_LARGE = f"over the limit of {RECORD_BYTES // MEGABYTE} MB for one record"
TOO_DEEP = f"elements are nested deeper than the limit of {XML_DEPTH}"
