"""Made-up records with headings, in the notation of tests/formats/samples.py."""

import csv

from tests.formats.samples import BOOK, MARC21_BOOK, MARC21_PERSON, PERSON, xml


def authority(identifier, *fields):
    """In UNIMARC if it has a field 2XX, and else in MARC 21."""
    is_unimarc = any(field.startswith("2") for field in fields)
    return xml([f"001 {identifier}", *fields], PERSON if is_unimarc else MARC21_PERSON)


def unimarc(identifier, year, *fields, title="Rapport"):
    dated = [f"210   $d{year}"] if year else []
    return xml([f"001 {identifier}", "101 0 $afre", f"200 1 $a{title}", *dated, *fields], BOOK)


def marc21(identifier, year, *fields, title="Report"):
    dated = [f"260   $c{year}"] if year else []
    return xml([f"001 {identifier}", f"245 10$a{title}", *dated, *fields], MARC21_BOOK)


def table(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
