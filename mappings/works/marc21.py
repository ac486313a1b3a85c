"""MARC 21 and NORMARC: the works that a record names besides its own. An ordinary record yields nothing."""

import re

from sudocad_rdf.formats.read.marc import leader
from sudocad_rdf.mapping import SUDOC, Context, Mapper, Node, Triples, works
from sudocad_rdf.text.titles import is_collective, title_key

mapper = Mapper("bibliographic")

LINKING_ENTRIES = {
    "770": works.SUPPLEMENT,
    "772": works.SUPPLEMENTED,
    "774": works.COMPONENT,
    "777": works.ISSUED_WITH,
    "780": works.PREDECESSOR,
    "785": works.SUCCESSOR,
    "787": works.RELATED,
}
# The relationship designators of $i, by how they begin.
DESIGNATORS = {
    r"container of|contains": works.COMPONENT,
    r"contained in": works.WHOLE,
    r".*adaptation of|based on|parody of|abridge?ment of|dramati[sz]ation of|remake of": works.SOURCE,
    r"adapted as|parodied as|dramati[sz]ed as|remade as": works.DERIVATIVE,
    r"sequel to|continuation of": works.PREDECESSOR,
    r"sequel|continued by": works.SUCCESSOR,
    r"supplement to": works.SUPPLEMENTED,
    r"commentary on|analysis of|critique of|review of": works.SUBJECT,
}


@mapper.template("245")
def title_page(field: Node, record: Context) -> Triples:
    proper = field.value("a")
    parts = list(field.all("n", "p"))
    if ";" in proper or parts:
        if proper.rstrip().endswith(";") and field.first("b"):  # $b then holds the next title, and not a subtitle
            proper = f"{proper.rstrip(' ;')} ; {field.value('b').partition(' : ')[0]}"
        titles = [(name, "") for name in works.several(proper)]
        yield from works.title_page(record, titles, parts, works.place(field, record))


@mapper.template("246")
def original_title(field: Node, record: Context) -> Triples:
    if works.ORIGINAL_TITLE.match(field.value("i").rstrip(": ") + ":"):
        yield record.work, SUDOC.originalTitle, works.title(field.value("a"))


@mapper.template("500|574")
def original_title_note(field: Node, record: Context) -> Triples:
    yield from works.original_titles(record, field.value("a"), works.place(field, record))


@mapper.template("600|610|611|630")
def subject_work(field: Node, record: Context) -> Triples:
    source = works.place(field, record)
    if field.name == "630":
        yield from works.other_work(record, works.SUBJECT, _title(field, "a"), source)
    elif field.first("t"):
        yield from works.other_work(record, works.SUBJECT, _title(field, "t"), source, field.value("a"))


@mapper.template("|".join(LINKING_ENTRIES))
def linking_entry(field: Node, record: Context) -> Triples:
    relation = _designated(field) or LINKING_ENTRIES[field.name]
    yield from works.other_work(record, relation, field.value("t"), works.place(field, record), field.value("a"))


@mapper.template("773")
def host_with_author(field: Node, record: Context) -> Triples:
    """The main mapper gives a host's title. With its author, it is the work that other records describe."""
    source = works.place(field, record)
    if field.first("a"):
        yield from works.other_work(record, works.WHOLE, field.value("t"), source, field.value("a"))


@mapper.template(".")
def contents_and_added_entries(root: Node, record: Context) -> Triples:
    """These fields are read together: what one of them means depends on the others."""
    fields = list(root.all("100", "505", "700", "710", "711", "730", "740"))
    entries = [field for field in fields if field.name == "730" or (field.name[0] == "7" and field.first("t"))]
    if not entries and not any(field.name in ("505", "740") for field in fields):
        return
    is_collection = any(is_collective(field.value("a")) for field in root.all("240", "243", "245"))
    position = 0
    for field in fields:
        source = works.place(field, record)
        position += field.name in ("100", "700")
        if field.name == "505":
            yield from works.contents(record, _items(field), source, is_collection)
        elif field.name == "740" and field.get("ind2") == "2":
            yield from works.other_work(record, works.COMPONENT, _title(field, "a"), source)
        elif field.name == "740":
            yield from works.added_title(record, _title(field, "a"), source)
        elif field in entries:
            name = _title(field, "a" if field.name == "730" else "t")
            named = "" if field.name == "730" else field.value("a")
            author = record.node(f"mention/{position}") if field.name == "700" else named
            relation = _designated(field) or _implied(root, field, name, len(entries))
            yield from works.other_work(record, relation, name, source, author, SUDOC.uniformTitle)


def _title(field: Node, code: str) -> str:
    """The title, with the numbers and names of parts that follow it."""
    codes = [child.name for child in field.children]
    rest = field.children[codes.index(code) :] if code in codes else ()
    return " ".join(child.text for child in rest if child.name in (code, "m", "n", "p", "r"))


def _designated(field: Node) -> works.Relation | None:
    words = field.value("i").strip().lower()
    return next((relation for start, relation in DESIGNATORS.items() if re.match(start, words)), None)


def _implied(root: Node, field: Node, name: str, entries: int) -> works.Relation:
    """A film holds no novel. An older omnibus lists its novels with the analytic indicator left blank."""
    if leader(root)[6] == "g" and field.name == "700":
        return works.SOURCE
    transcribed = " ".join(child.text for shown in root.all("245", "505") for child in shown.children)
    is_listed = entries > 1 and not field.first("i")
    is_other_title = title_key(name) in title_key(transcribed) and is_collective((root.first("245") or root).value("a"))
    return works.COMPONENT if field.get("ind2") == "2" or is_listed or is_other_title else works.RELATED


def _items(field: Node) -> list[str]:
    if not field.first("t"):
        note = field.value("a")
        return note.split("--") if "--" in note else []
    items: list[str] = []
    for subfield in field.all("t", "r"):
        value = subfield.text.rstrip(" -/")
        if subfield.name == "t":
            items.append(value)
        elif items:
            items[-1] += f" / {value}"
    return items
