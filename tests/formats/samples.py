"""Small records of our own, built without the writers under test."""

from hypothesis import settings

from sudocad_rdf.errors import RecordError
from sudocad_rdf.formats import ReadOptions
from sudocad_rdf.formats.read import parse, scan

quick = settings(max_examples=60, derandomize=True, database=None, deadline=None)

BOOK = "     nam0 22        450 "
PERSON = "     cx  a22     3  45  "
MARC21_BOOK = "     nam  22        4500"
MARC21_PERSON = "     nz  a22     n  4500"


def general(character_sets="50  "):
    return f"100   $a20200101d1999    m  y0frey{character_sets}    ba"


def book(identifier="b1", title="Les marées", name="$aLefèvre$bAnaïs", *others):
    return [f"001 {identifier}", general(), f"200 1 $a{title}", f"700  1{name}", *others]


def xml(fields, leader=BOOK):
    """A field is written `001 value` or `700  1$aFamily$bGiven`: tag, space, two indicators, subfields."""
    parts = [f"<leader>{leader}</leader>"] if leader else []
    for field in fields:
        tag, content = field[:3], field[4:]
        if tag < "010":
            parts.append(f'<controlfield tag="{tag}">{content}</controlfield>')
        else:
            subfields = "".join(f'<subfield code="{s[0]}">{s[1:]}</subfield>' for s in content[3:].split("$"))
            parts.append(f'<datafield tag="{tag}" ind1="{content[0]}" ind2="{content[1]}">{subfields}</datafield>')
    return f"<record>{''.join(parts)}</record>"


def collection(*records):
    return '<?xml version="1.0" encoding="UTF-8"?>\n<collection>\n' + "\n".join(records) + "\n</collection>\n"


def iso(fields, leader=BOOK, encoding="utf-8"):
    """With `latin-1`, escapes such as \\xc2 stand for the bytes of any encoding."""
    directory, body = b"", b""
    for field in fields:
        content = field[4:].replace("$", "\x1f").encode(encoding) + b"\x1e"
        directory += b"%s%04d%05d" % (field[:3].encode(), len(content), len(body))
        body += content
    base = 25 + len(directory)
    head = f"{base + len(body) + 1:05}{leader[5:12]}{base:05}{leader[17:]}"
    return head.encode() + directory + b"\x1e" + body + b"\x1d"


def lines(record):
    """A parsed record in the notation that `xml` and `iso` take."""
    return [
        f"{field.name} {field.text}{field.get('ind1')}{field.get('ind2')}"
        + "".join(f"${subfield.name}{subfield.text}" for subfield in field.children)
        for field in record.root.children[1:]
    ]


class Reading:
    def __init__(self, *paths, **forced):
        options = ReadOptions(**forced)
        self.records, self.warnings, self.skipped = [], [], []
        for raw in scan(paths, options, self.warnings.append):
            try:
                self.records.append(parse(raw, options, self.warnings.append))
            except RecordError as error:
                self.skipped.append(str(error))

    @property
    def lines(self):
        return [lines(record) for record in self.records]

    @property
    def formats(self):
        return [record.format for record in self.records]
