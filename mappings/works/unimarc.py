"""UNIMARC: the works that a record names besides its own. An ordinary record yields nothing."""

from sudocad_rdf.formats.read.marc import leader
from sudocad_rdf.mapping import SUDOC, Context, Mapper, Node, Triples, works
from sudocad_rdf.mapping.headings import is_latin
from sudocad_rdf.text.titles import is_collective, title_key

mapper = Mapper("bibliographic")

LINKING_ENTRIES = {
    "421": works.SUPPLEMENT,
    "422": works.SUPPLEMENTED,
    "423": works.ISSUED_WITH,
    **dict.fromkeys(("430", "431", "432", "433", "434", "435", "437"), works.PREDECESSOR),
    **dict.fromkeys(("440", "441", "442", "443", "444", "445", "446", "448"), works.SUCCESSOR),
    "464": works.COMPONENT,
    "470": works.SUBJECT,
    "488": works.RELATED,
}


@mapper.template("200")
def title_page(field: Node, record: Context) -> Triples:
    codes = [subfield.name for subfield in field.children]
    if codes.count("a") == 1 and {"c", "h", "i"}.isdisjoint(codes):
        return
    titles: list[tuple[str, str]] = []
    by_another = False
    for subfield in field.children:
        if subfield.name in ("a", "c"):
            titles.append((subfield.text, ""))
            by_another = subfield.name == "c"
        elif subfield.name == "f" and by_another:
            titles[-1], by_another = (titles[-1][0], subfield.text), False
    yield from works.title_page(record, titles, list(field.all("h", "i")), works.place(field, record))


@mapper.template("300|304")
def original_title_note(field: Node, record: Context) -> Triples:
    yield from works.original_titles(record, field.value("a"), works.place(field, record))


@mapper.template(".")
def contents_note(root: Node, record: Context) -> Triples:
    for field in root.all("327"):
        items = [item for note in field.values("a") for item in works.several(note)]
        is_collection = any(is_collective(shown.value("a")) for shown in root.all("200", "501"))
        yield from works.contents(record, items, works.place(field, record), is_collection)


@mapper.template("454")
def embedded_original(field: Node, record: Context) -> Triples:
    if field.first("1"):
        yield record.work, SUDOC.originalTitle, works.title(_linked(field)[0])


@mapper.template("|".join(LINKING_ENTRIES))
def linking_entry(field: Node, record: Context) -> Triples:
    yield from _link(field, record, LINKING_ENTRIES[field.name], works.place(field, record))


@mapper.template(".")
def pieces(root: Node, record: Context) -> Triples:
    """463 leads up from an article to its issue, and down from a set to its pieces. Only a set has several."""
    fields = enumerate(root.all("463"), 1)
    shown = [(rank, field) for rank, field in fields if not field.first("6") or is_latin(_linked(field)[0])]
    is_set = len({title_key(_linked(field)[0]) for _, field in shown} - {""}) > 1 and leader(root)[7] != "a"
    for rank, field in shown if is_set else ():
        yield from _link(field, record, works.COMPONENT, f"463/{rank}")


@mapper.template("604|605")
def subject_work(field: Node, record: Context) -> Triples:
    if field.name == "605":
        name, author = field.value("a"), ""
    elif field.first("1"):
        name, author = _linked(field)
    else:
        name, author = field.value("t").strip("[]"), ", ".join(field.values("a", "b"))
    yield from works.other_work(record, works.SUBJECT, name, works.place(field, record), author)


def _link(field: Node, record: Context, relation: works.Relation, source: str) -> Triples:
    name, author = _linked(field)
    name, _, transcribed = name.partition(" / ")
    yield from works.other_work(record, relation, name, source, author or transcribed.partition(" //")[0])


def _linked(field: Node) -> tuple[str, str]:
    """The title and author in a link, from its standard subfields or from the fields that `$1` embeds."""
    if not field.first("1"):
        return field.value("t"), field.value("a") or field.value("f")
    tag = ""
    embedded: dict[str, str] = {}
    for subfield in field.children:
        tag = subfield.text[:3] if subfield.name == "1" else tag
        embedded.setdefault(tag + subfield.name, subfield.text)
    name = embedded.get("500a") or embedded.get("200a") or embedded.get("530a", "")
    return name, ", ".join(filter(None, (embedded.get("700a"), embedded.get("700b"))))
