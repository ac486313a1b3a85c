"""Writes docs/ontology.md, its diagram and the alignment of roles. Run it after any change to ontology/*.ttl."""

from pathlib import Path

from sudocad_rdf.resources import ONTOLOGY
from sudocad_rdf.vocabulary import role_codes
from sudocad_rdf.vocabulary.reference import PLACES, sections
from sudocad_rdf.vocabulary.sparql_text import short
from sudocad_rdf.wording import Words

RELATORS = """# The roles, against LC’s relators. scripts/ontology_reference.py writes this file from roles.ttl.
# They match closely and no more, because a role starts from an event, and a relator from the resource itself.
@prefix relators: <http://id.loc.gov/vocabulary/relators/> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix sudoc: <https://w3id.org/sudocad/sudoc#> .

"""
DOCS = Path(__file__).resolve().parents[1] / "docs"
INTRODUCTION = """<!-- Edit ontology/*.ttl, then run `make reference`. -->
# The ontology

OntoSudocAD describes library records in FRBRoo, and the reasoning that links their names to authorities. It is in
OWL 2 DL. `sudocad export --only ontology --out ontosudocad.owl` writes it as one file, and `sudocad serve` shows
this reference at `/ontology`.

| Prefix | IRI | Holds |
|---|---|---|
| `crm:` | `http://www.cidoc-crm.org/cidoc-crm/` | The terms in use of CIDOC CRM 6.2.1, which defines them |
| `frbroo:` | `http://iflastandards.info/ns/fr/frbr/frbroo/` | The terms in use of FRBRoo 2.4, which defines them |
| `sudoc:` | `https://w3id.org/sudocad/sudoc#` | What records say |
| `liage:` | `https://w3id.org/sudocad/liage#` | What is derived or decided |

The w3id.org IRIs are not registered, and do not resolve.

## A record and its links

![A record, its mention, and the authority to which the mention is linked](ontology.svg)

A mention is a person as one record names them. Three kinds of property lead from it to an authority's person:
`sudoc:authority` is what the record says; criterion values and classes are what the rules found; `liage:linkedTo` is
what a policy or a person concluded.
"""

# The diagram shows record new-1 of the examples. A box has its centre, its class, its text and its colour.
RECORD, AUTHORITY, DERIVED = "#e3edf7", "#e3f2e9", "#fbf0d5"
BOXES = {
    "record": (130, 50, "sudoc:Record", "new-1", RECORD),
    "manifestation": (510, 50, "frbroo:F3_Manifestation_Product_Type", "Le crédit mutuel…, 2008", RECORD),
    "expression": (510, 160, "frbroo:F22_Self-Contained_Expression", "in French", RECORD),
    "work": (930, 160, "frbroo:F1_Work", "", RECORD),
    "subject": (930, 50, "sudoc:Subject", "Crédit agricole, domain 330", AUTHORITY),
    "creation": (510, 270, "frbroo:F28_Expression_Creation", "", RECORD),
    "mention": (130, 400, "sudoc:Mention", "Valmorin, Jeanne", RECORD),
    "person": (930, 400, "crm:E21_Person", "Valmorin, Jeanne (1948–)", AUTHORITY),
    "authority": (930, 270, "sudoc:Record", "P1", AUTHORITY),
    "comparison": (510, 520, "liage:Comparison", "rank 1", DERIVED),
    "rule": (510, 630, "liage:Rule", "LS1", DERIVED),
    "run": (130, 630, "liage:Run", "policy 14G2", DERIVED),
    "name": (930, 630, "frbroo:F12_Nomen", "Valmorin, Jeanne", AUTHORITY),
}
ARROWS = [
    ("record", "crm:P70_documents", "manifestation"),
    ("expression", "frbroo:R4_carriers_provided_by", "manifestation"),
    ("work", "frbroo:R3_is_realised_in", "expression"),
    ("work", "crm:P129_is_about", "subject"),
    ("creation", "frbroo:R17_created", "expression"),
    ("creation", "sudoc:author", "mention"),
    ("mention", "sudoc:mentionedIn", "record"),
    ("mention", "liage:sameDenomination liage:strongLinkage liage:linkedTo", "person"),
    ("authority", "crm:P70_documents", "person"),
    ("person", "sudoc:preferredName", "name"),
    ("comparison", "liage:mention", "mention"),
    ("comparison", "liage:candidate", "person"),
    ("comparison", "liage:rule", "rule"),
    ("mention", "liage:comparedIn", "run"),
]
HEIGHT = 48


def reference() -> str:
    words = Words("en")
    places = "".join(f"| {place} | {words(f'ontology.at {place}')} |\n" for place in PLACES)
    parts = [INTRODUCTION, f"\n## Where a term can be found\n\n| Found in | That is |\n|---|---|\n{places}"]
    for section in sections():
        rows = "".join(row(entry, words) for entry in section.entries)
        table = f"| Term | Kind | Found in | Labels | Definition |\n|---|---|---|---|---|\n{rows}"
        parts.append(f"\n## {section.file}\n\n{section.about}\n\n{table}")
    return "".join(parts)


def row(entry, words) -> str:
    sentences = [entry.definition] + [words("ontology.functional")] * entry.is_functional
    for note, values in entry.notes:
        sentences.append(f"{words(f'ontology.{note}')} {', '.join(f'`{value}`' for value in values)}.")
    cells = f"`{entry.name}`", entry.kind, entry.place, " / ".join(entry.labels.values()), " ".join(sentences).strip()
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |\n"


def relators() -> str:
    """The alignment of the roles, which roles.ttl gives as codes."""
    lines = [
        f"{short(role.value)} skos:closeMatch relators:{code} .\n" for code, role in role_codes("marcRelator").items()
    ]
    return RELATORS + "".join(lines)


def width(box) -> float:
    return max(len(box[2]) * 7.6, len(box[3]) * 7.2) + 24


def edge_of(box, towards) -> tuple[float, float]:
    across, down = towards[0] - box[0], towards[1] - box[1]
    scale = 1 / max(abs(across) / (width(box) / 2), abs(down) / (HEIGHT / 2))
    return round(box[0] + across * scale), round(box[1] + down * scale)


def diagram() -> str:
    parts = []
    for start, names, end in ARROWS:
        (x1, y1), (x2, y2) = edge_of(BOXES[start], BOXES[end]), edge_of(BOXES[end], BOXES[start])
        label = " · ".join(names.split())
        x, y = (x1 + x2) // 2, (y1 + y2) // 2 + (-8 if y1 == y2 else 4)
        parts += [
            f'<path d="M{x1} {y1}L{x2} {y2}" stroke="#5c6570" stroke-width="1.4" marker-end="url(#tip)"/>',
            f'<text x="{x}" y="{y}" font-size="12" stroke="#fff" stroke-width="7" paint-order="stroke">{label}</text>',
        ]
    for box in BOXES.values():
        x, y, kind, text, colour = box
        parts += [
            f'<rect x="{x - width(box) / 2:.0f}" y="{y - HEIGHT // 2}" width="{width(box):.0f}" height="{HEIGHT}"'
            f' rx="7" fill="{colour}" stroke="#8a939e"/>',
            f'<text x="{x}" y="{y + (-4 if text else 5)}" font-weight="bold">{kind}</text>',
            f'<text x="{x}" y="{y + 14}">{text}</text>',
        ]
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1070 680" font-family="Helvetica, Arial, sans-serif"'
        ' font-size="13" text-anchor="middle" fill="#1f2630">\n<rect width="100%" height="100%" fill="#fff"/>\n'
        '<marker id="tip" markerWidth="8" markerHeight="8" refX="7" refY="4" orient="auto">'
        '<path d="M0 1L7 4L0 7z" fill="#5c6570"/></marker>\n' + "\n".join(parts) + "\n</svg>\n"
    )


if __name__ == "__main__":
    (DOCS / "ontology.md").write_text(reference(), encoding="utf-8")
    (DOCS / "ontology.svg").write_text(diagram(), encoding="utf-8")
    (ONTOLOGY / "alignments" / "relators.ttl").write_text(relators(), encoding="utf-8")
