"""From records to files."""

from sudocad_rdf.formats.write.back import suffix, write_back
from sudocad_rdf.formats.write.changes import Changes, Link, Links, Rewrite
from sudocad_rdf.formats.write.iso2709 import iso2709_record, write_iso2709
from sudocad_rdf.formats.write.marcxml import marcxml_record, write_marcxml
from sudocad_rdf.formats.write.proved import write_proved
from sudocad_rdf.formats.write.references import reference

__all__ = [
    "Changes",
    "Link",
    "Links",
    "Rewrite",
    "iso2709_record",
    "marcxml_record",
    "reference",
    "suffix",
    "write_back",
    "write_iso2709",
    "write_marcxml",
    "write_proved",
]
