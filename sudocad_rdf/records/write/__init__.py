"""From records to files."""

from sudocad_rdf.records.write.back import suffix, write_back
from sudocad_rdf.records.write.changes import Changes, Link, Links, Rewrite
from sudocad_rdf.records.write.iso2709 import iso2709_record, write_iso2709
from sudocad_rdf.records.write.marcxml import marcxml_record, write_marcxml
from sudocad_rdf.records.write.proved import write_proved
from sudocad_rdf.records.write.references import reference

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
