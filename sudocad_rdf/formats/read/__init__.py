"""From files to records. `scan` cuts records out cheaply, in one process; `parse` reads one, in any process."""

from sudocad_rdf.formats.read.parsing import FORMATS, parse
from sudocad_rdf.formats.read.scanning import scan

__all__ = ["FORMATS", "parse", "scan"]
