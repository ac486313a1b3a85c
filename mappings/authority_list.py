"""A row of a list that is loaded as authorities: a person, or an institution if the row names no person."""

from collections.abc import Iterator

from sudocad_rdf.formats.read.authority_rows import row_identifier
from sudocad_rdf.mapping import Context, Identity, Node, Triples
from sudocad_rdf.mapping.agents import BODY, PERSON, agent_mapper, heading
from sudocad_rdf.mapping.disciplines import domains_named
from sudocad_rdf.mapping.list_dates import date_in
from sudocad_rdf.text.identifiers import SCHEMES, in_cell
from sudocad_rdf.text.names import with_comma


def kind(row: Node) -> str:
    return PERSON if row.first("name") or row.first("family") else BODY


def name(row: Node) -> Iterator[Node]:
    if row.first("family"):
        given = f"{row.value('given')} {row.value('middle')}".strip()
        yield heading(row.value("family"), given, "", "", row.value("suffix"))
    elif row.first("name"):
        yield heading(with_comma(row.value("name")), row.value("given"), "", "", row.value("suffix"))
    else:
        yield from row.all("institution")


def identifiers(row: Node) -> Iterator[Node]:
    """Beside a person, a ROR identifier is that of their institution."""
    for cell in row.all(*SCHEMES, "authority"):
        scheme = "idref" if cell.name == "authority" else cell.name
        if scheme != "ror" or kind(row) == BODY:
            yield from (Node(scheme, value) for value in in_cell(cell.text, scheme))


mapper = agent_mapper(
    lambda row: Identity(row_identifier(row)),
    kind,
    name=name,
    birth=lambda row: [Node("", date_in(row, "birth"))],
    death=lambda row: [Node("", date_in(row, "death"))],
    dates="dates",
    active=lambda row: [Node("", date_in(Node("row", "", [cell]), cell.name)) for cell in row.all("hired", "year")],
    notes="discipline",
    domains=lambda row: (Node("", each) for cell in row.values("discipline") for each in sorted(domains_named(cell))),
    affiliations=lambda row: row.all("institution") if kind(row) == PERSON else (),
    # In a list of staff, the column `Title` holds Dr or Professor.
    works=lambda row: (title for title in row.all("title") if len(title.text.split()) > 2 or row.first("year")),
    languages="language",
    identifiers=identifiers,
)


@mapper.template("birth|death|hired|year")
def unreadable_date(cell: Node, record: Context) -> Triples:
    date_in(Node("row", "", [cell]), cell.name, record.warn)
    yield from ()
