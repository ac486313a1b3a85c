"""Bounds on input, far above real data. docs/formats.md states them."""

MEGABYTE = 1 << 20
RECORD_BYTES = 16 * MEGABYTE  # ISO 2709 itself stops at 99,999 bytes.
RECORD_FIELDS = 25_000  # The largest collaborations sign with some 15,000 names.
RECORD_MARKS = 400_000  # Each tag, separator or line becomes an object, which takes far more memory than its bytes.
FIELD_CHARACTERS = 1_000_000
NAME_CHARACTERS = 500  # The work of comparing a name grows with the square of its length.
DEPTH = 100
ATTRIBUTES = 1_000  # The work of reading an element grows with the square of their number.
ENTITY_BYTES = 10_000  # This also bounds an abbreviation of BibTeX.
ABBREVIATED_CHARACTERS = 200_000  # in one BibTeX entry
NAMESPACE_BYTES = 50_000  # for all the declarations around a record
IRI_CHARACTERS = 100_000
ROWS, COLUMNS = 1_048_576, 16_384  # These are Excel's own limits.
SHEET_CELLS = 20_000_000
WORKBOOK_TAGS = 1_000_000  # in one row, or in a part that has no rows, such as the styles
ARCHIVE_DEPTH = 3
# Catalogue exports shrink 5 to 60 times in an archive.
ARCHIVE_RATIO = 300
# Entities, prefixes, abbreviations and a list's header are written once, and copied into each record that uses them.
COPY_RATIO = 100
RDF_COPIES = 20  # How many records may hold each statement of an RDF file, on average.
FREE_EXPANSION = 32 * MEGABYTE  # A small file may grow by more than those ratios, and do no harm.

RECORD_TOO_LARGE = f"over the limit of {RECORD_BYTES // MEGABYTE} MB for one record"
TOO_MANY_MARKS = f"over the limit of {RECORD_MARKS:,} tags, separators or lines in one record"
TOO_MANY_FIELDS = f"over the limit of {RECORD_FIELDS:,} fields or names in one record"
TOO_DEEP = f"it is nested deeper than the limit of {DEPTH} levels"
TOO_MANY_COPIES = f"what its records share makes them over the limit of {COPY_RATIO} times the size of the file"
ARCHIVE_TOO_LARGE = f"expands more than the limit of {ARCHIVE_RATIO} times; unpack it first if it is sound"


def most_unpacked(size: int) -> int:
    """How many bytes an archive of that size may hold."""
    return FREE_EXPANSION + size * ARCHIVE_RATIO


def most_copied(size: int) -> int:
    """How many bytes of records or statements a file of that size may give."""
    return FREE_EXPANSION + size * COPY_RATIO
