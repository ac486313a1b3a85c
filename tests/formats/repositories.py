"""One list of works, written in each format that a repository may hold."""

import csv
import io
import json
from typing import NamedTuple
from xml.sax.saxutils import escape

from tests.formats.samples import collection, xml


class Author(NamedTuple):
    family: str
    given: str
    link: str = ""  # an address in IdRef
    orcid: str = ""
    affiliation: str = ""
    iri: str = ""

    @property
    def inverted(self):
        return f"{self.family}, {self.given}" if self.given else self.family

    @property
    def direct(self):
        return f"{self.given} {self.family}".strip()

    @property
    def identifiers(self):
        return [each for each in (self.link, self.orcid) if each]


class Work(NamedTuple):
    doi: str
    title: str
    year: int
    authors: list[Author]
    keywords: tuple[str, ...] = ()
    journal: str = ""


def element(name, text, attributes=""):
    return f"<{name}{attributes}>{escape(str(text))}</{name}>" if text else ""


def mods_record(work):
    names = "".join(
        '\n  <name type="personal"' + (f' valueURI="{each.link}">' if each.link else ">")
        + element("namePart", each.family, ' type="family"') + element("namePart", each.given, ' type="given"')
        + element("nameIdentifier", each.orcid, ' type="orcid"') + element("affiliation", each.affiliation)
        + '<role><roleTerm type="text">author</roleTerm></role></name>'
        for each in work.authors
    )  # fmt: skip
    topics = "".join(f"<subject>{element('topic', keyword)}</subject>" for keyword in work.keywords)
    return (
        f'<mods xmlns="http://www.loc.gov/mods/v3" version="3.8"><titleInfo>{element("title", work.title)}</titleInfo>'
        f'{names}<originInfo>{element("dateIssued", work.year)}</originInfo><identifier type="doi">{work.doi}'
        f'</identifier>{topics}<relatedItem type="host"><titleInfo>{element("title", work.journal)}</titleInfo>'
        "</relatedItem></mods>"
    )


def datacite_record(work):
    creators = "".join(
        "\n  <creator>\n    " + element("creatorName", each.inverted, ' nameType="Personal"')
        + "".join(element("nameIdentifier", value, ' nameIdentifierScheme="URL"') for value in each.identifiers)
        + element("affiliation", each.affiliation) + "</creator>"
        for each in work.authors
    )  # fmt: skip
    return (
        f'<resource xmlns="http://datacite.org/schema/kernel-4"><identifier identifierType="DOI">{work.doi}'
        f"</identifier><creators>{creators}</creators><titles>{element('title', work.title)}</titles>"
        f"{element('publicationYear', work.year)}<subjects>{''.join(element('subject', k) for k in work.keywords)}"
        '</subjects><relatedItems><relatedItem relationType="IsPublishedIn"><titles>'
        f"{element('title', work.journal)}</titles></relatedItem></relatedItems></resource>"
    )


def harvest(records):
    wrapped = (
        f"<record><header><identifier>oai:r.example:{rank}</identifier></header>\n<metadata>{each}</metadata></record>\n"
        for rank, each in enumerate(records)
    )
    gone = '<record><header status="deleted"><identifier>oai:r.example:x</identifier></header></record>'
    return f"<OAI-PMH><ListRecords>{''.join(wrapped)}{gone}<resumptionToken>2</resumptionToken></ListRecords></OAI-PMH>"


def datacite_json(work):
    creators = [
        {
            "name": each.inverted,
            "nameType": "Personal",
            "affiliation": [each.affiliation] * bool(each.affiliation),
            "nameIdentifiers": [{"nameIdentifier": value} for value in each.identifiers],
        }
        for each in work.authors
    ]
    attributes = {
        "doi": work.doi,
        "creators": creators,
        "titles": [{"title": work.title}],
        "publicationYear": work.year,
    }
    attributes |= {"subjects": [{"subject": each} for each in work.keywords], "container": {"title": work.journal}}
    return {"id": work.doi, "type": "dois", "attributes": attributes, "relationships": {"parts": {"data": []}}}


def crossref(work):
    authors = [
        {"given": each.given, "family": each.family, "ORCID": each.orcid, "affiliation": [{"name": each.affiliation}]}
        for each in work.authors
    ]
    dates = {"created": {"date-parts": [[2031]]}, "issued": {"date-parts": [[None]]}}
    dates["published"] = {"date-parts": [[work.year]]}
    about = {"subject": list(work.keywords), "container-title": [work.journal]}
    return {"DOI": work.doi, "title": [work.title], "author": authors, **dates, **about}


def openalex(work):
    authorships = [
        {
            "author": {"display_name": each.direct, "orcid": each.orcid or None},
            "raw_author_name": each.inverted,
            "raw_affiliation_strings": [each.affiliation],
        }
        for each in work.authors
    ]
    about = {"keywords": [{"display_name": each} for each in work.keywords]}
    about["primary_location"] = {"source": {"display_name": work.journal}}
    known = {"id": "https://openalex.org/W1", "doi": f"https://doi.org/{work.doi}", "title": work.title}
    return {**known, "publication_year": work.year, "authorships": authorships, **about}


def hal(work):
    numbers = ("".join(element("idno", value, ' type="URL"') for value in each.identifiers) for each in work.authors)
    tei = "".join(f"<author>{each}</author>" for each in numbers)
    for name in "titleStmt", "biblFull", "listBibl", "body", "text", "TEI":
        tei = f"<{name}>{tei}</{name}>"
    return {
        "halId_s": work.doi,
        "title_s": [work.title],
        "producedDateY_i": work.year,
        "authLastName_s": [each.family for each in work.authors],
        "authFirstName_s": [each.given for each in work.authors],
        "authFullName_s": [each.direct for each in work.authors],
        "authIdHasPrimaryStructure_fs": [
            f"1-0_FacetSep_{each.direct}_JoinSep_7_FacetSep_{each.affiliation}" for each in work.authors
        ],
        "en_keyword_s": list(work.keywords),
        "journalTitle_s": work.journal,
        "label_xml": tei,
    }


def dspace(works):
    out = io.StringIO()
    fields = (
        "dc.contributor.author[] dc.date.accessioned dc.date.issued dc.relation.ispartof dc.subject[en] dc.title[en]"
    )
    rows = csv.writer(out)
    rows.writerow(["id", *fields.split(), "oairecerif.author.affiliation"])
    for work in works:
        names = (each.inverted + "".join(f"::{key}::600" for key in each.identifiers[:1]) for each in work.authors)
        places = "||".join(each.affiliation or "#PLACEHOLDER_PARENT_METADATA_VALUE#" for each in work.authors)
        about = work.year, work.journal, "||".join(work.keywords), work.title
        rows.writerow([work.doi, "||".join(names), "2031-01-02T03:04:05Z", *about, places])
    return out.getvalue()


def schema_org(works):
    def person(each):
        named = {"@type": "Person", "familyName": each.family, "givenName": each.given, "sameAs": each.identifiers}
        return named | ({"@id": each.iri} if each.iri else {}) | {"affiliation": {"name": each.affiliation}}

    graph = [
        {"@id": f"https://doi.org/{work.doi}", "@type": "ScholarlyArticle", "name": work.title}
        | {"datePublished": str(work.year), "author": list(map(person, work.authors)), "keywords": list(work.keywords)}
        | {"isPartOf": {"@type": "PublicationIssue", "isPartOf": {"@type": "Periodical", "name": work.journal}}}
        for work in works
    ]
    return json.dumps({"@context": "https://schema.org", "@graph": graph})


def turtle(works, document, person):
    """`document` and `person` give the statements of one vocabulary."""
    lines = [
        "@prefix bf: <http://id.loc.gov/ontologies/bibframe/> . @prefix dct: <http://purl.org/dc/terms/> .",
        "@prefix bibo: <http://purl.org/ontology/bibo/> . @prefix foaf: <http://xmlns.com/foaf/0.1/> .",
        "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .",
        "@prefix schema: <http://schema.org/> .",
    ]
    for number, work in enumerate(works):
        nodes = [f"<{each.iri}>" if each.iri else f"_:a{number}x{rank}" for rank, each in enumerate(work.authors)]
        lines.append(f"<https://doi.org/{work.doi}> {document(work, nodes)} .")
        for node, each in zip(nodes, work.authors, strict=True):
            same = "".join(f"; owl:sameAs <{value}>" for value in each.identifiers)
            lines.append(
                f"{node} {person} {quoted(each.inverted)}{same}; schema:affiliation {quoted(each.affiliation)} ."
            )
    return "\n".join(lines)


def quoted(text):
    return json.dumps(str(text), ensure_ascii=False)


def bibframe(work, nodes):
    contributions = "".join(f"; bf:contribution [ bf:agent {node} ]" for node in nodes)
    subjects = "".join(f"; bf:subject {quoted(each)}" for each in work.keywords)
    return (
        f"a bf:Instance; bf:title [ a bf:Title; bf:mainTitle {quoted(work.title)} ]; bf:provisionActivity"
        f" [ bf:date {quoted(work.year)} ]; bf:partOf [ rdfs:label {quoted(work.journal)} ];"
        f" bf:instanceOf [ a bf:Work {contributions}{subjects} ]"
    )


def dcterms(work, nodes):
    subjects = "".join(f"; dct:subject {quoted(each)}" for each in work.keywords)
    creators = "".join(f"; dct:creator {node}" for node in reversed(nodes))
    return (
        f"a bibo:Article; dct:title {quoted(work.title)}; dct:issued {quoted(work.year)}{subjects}{creators};"
        f" bibo:authorList ({' '.join(nodes)}); dct:isPartOf [ a bibo:Journal; dct:title {quoted(work.journal)} ]"
    )


def marc21(work):
    fields = [f"001 {work.doi}", f"245 10$a{escape(work.title)}", f"264  1$c{work.year}"]
    fields += [f"653   $a{escape(each)}" for each in work.keywords] + [f"773 0 $t{escape(work.journal)}"]
    for each in work.authors:
        parts = {"a": each.inverted, "u": each.affiliation, "0": each.link, "1": each.orcid}
        fields.append("700 1 " + "".join(f"${code}{escape(text)}" for code, text in parts.items() if text))
    return xml(fields, "00000nab a2200000 i 4500")


WRITERS = {
    "marc.xml": lambda works: collection(*map(marc21, works)),
    "mods.xml": lambda works: f"<modsCollection>\n{''.join(map(mods_record, works))}\n</modsCollection>\n",
    "mods-harvest.xml": lambda works: harvest(map(mods_record, works)),
    "datacite.xml": lambda works: harvest(map(datacite_record, works)),
    "datacite.json": lambda works: json.dumps({"data": list(map(datacite_json, works)), "meta": {}}, indent=2),
    "datacite-lines.jsonl": lambda works: "".join(json.dumps(datacite_json(each)) + "\n" for each in works),
    "dspace.csv": dspace,
    "crossref.json": lambda works: json.dumps({"status": "ok", "message": {"items": list(map(crossref, works))}}),
    "openalex.json": lambda works: json.dumps({"meta": {"count": 1}, "results": list(map(openalex, works))}),
    "hal.json": lambda works: json.dumps({"response": {"numFound": 1, "docs": list(map(hal, works))}}),
    "schema.jsonld": schema_org,
    "bibframe.ttl": lambda works: turtle(works, bibframe, "a bf:Person; rdfs:label"),
    "dcterms.ttl": lambda works: turtle(works, dcterms, "a foaf:Person; foaf:name"),
}
