"""A BIB-R gold file and our conversion of its records, as two graphs in the same terms."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field

from lxml import etree

from sudocad_rdf.api.jobs import Job
from sudocad_rdf.catalogue.prepare import Mappings
from sudocad_rdf.frbr.marc_fields import meaning
from sudocad_rdf.frbr.run import Sources, build

RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"
CLASSES = {"C10001": "work", "C10004": "person", "C10006": "expression", "C10007": "manifestation"}
NAMES = {"titleOfTheWork", "nameOfThePerson", "title"}
# The gold's properties, by the relation of ours that answers to each. Roles are not compared.
RELATIONS = {
    "expressionOfWork": "isRealizedThrough",
    "manifestationOfExpression": "isEmbodiedIn",
    **dict.fromkeys(("creator", "director", "artist", "composer", "compiler"), "isCreatedBy"),
    **dict.fromkeys(
        ("translator", "narrator", "actor", "editor", "contributor", "illustrator", "writerOfIntroduction"),
        "isRealizedBy",
    ),
    "translatedAs": "hasTranslation",
    **dict.fromkeys(("containerOfWork", "wholePartWorkRelationship"), "hasPart"),
    **dict.fromkeys(("adaptedAsMotionPictureWork", "adaptedAsGraphicNovelWork", "parodyOfWork"), "hasDerivative"),
    **dict.fromkeys(("augmentedByWork", "appendixWork", "complementedByWork"), "hasSupplement"),
    "continuationOfWork": "isSuccessorOf",
}
RANGES = {"isRealizedThrough": "expression", "isEmbodiedIn": "manifestation"}
ROWS = {
    "work": "works",
    "expression": "expressions",
    "person": "persons",
    "isRealizedThrough": "work to expression",
    "isEmbodiedIn": "expression to manifestation",
    "isCreatedBy": "work to person",
    "isRealizedBy": "expression to person",
    "hasTranslation": "translations",
    **dict.fromkeys(("hasPart", "hasDerivative", "hasSupplement", "isSuccessorOf"), "work to work"),
}


def words(text):
    """Sorted words, without articles or what is in round brackets. It shares no code with the keys that are scored."""
    plain = unicodedata.normalize("NFKD", re.sub(r"\(.*?\)", " ", text)).encode("ascii", "ignore").decode().lower()
    return " ".join(sorted(set(re.findall(r"[a-z0-9]+", plain)) - {"le", "la", "les", "l", "the"}))


@dataclass
class Graph:
    kinds: dict = field(default_factory=dict)
    names: defaultdict = field(default_factory=lambda: defaultdict(set))
    isbns: defaultdict = field(default_factory=lambda: defaultdict(set))
    imprints: dict = field(default_factory=dict)  # the statement of responsibility and the date of a manifestation
    edges: set = field(default_factory=set)
    records: list = field(default_factory=list)  # the words of each

    def follow(self, starts, relation):
        return {end for start, name, end in self.edges if name == relation and start in starts}


def gold_graph(path):
    graph, edges = Graph(), set()
    for node in etree.parse(path).iter(RDF + "Description"):
        iri = node.get(RDF + "about")
        facts = [(etree.QName(child).localname, child.get(RDF + "resource") or child.text or "") for child in node]
        kind = next((CLASSES.get(value.rpartition("/")[2]) for name, value in facts if name == "type"), None)
        if kind and "nameOfTheCorporateBody" not in dict(facts):  # BIB-RCAT types its publishers as persons
            graph.kinds[iri] = kind
        graph.names[iri] |= {words(value) for name, value in facts if name in NAMES}
        graph.isbns[iri] |= {digits(value) for name, value in facts if name == "identifierForTheManifestation"}
        graph.imprints[iri] = imprint(facts, "statementOfResponsibilityRelatingToTitleProper", "dateOfPublication")
        edges |= {(iri, RELATIONS[name], value) for name, value in facts if name in RELATIONS}
    graph.edges = {edge for edge in edges if edge[0] in graph.kinds and edge[2] in graph.kinds}
    return graph


def mend(gold):
    """Read the gold as it is meant, where its own properties contradict it or it leaves a work with no title."""
    for _, name, end in gold.edges:  # BIB-RCAT types the expression and manifestation of a component as works
        gold.kinds[end] = RANGES.get(name, gold.kinds[end])
    gold.edges = {
        (start, "isRealizedBy" if name == "isCreatedBy" and gold.kinds[start] == "expression" else name, end)
        for start, name, end in gold.edges
    }
    for node, kind in gold.kinds.items():
        if kind == "work" and not gold.names[node]:
            editions = gold.follow(gold.follow({node}, "isRealizedThrough"), "isEmbodiedIn")
            gold.names[node] = {name for edition in editions for name in gold.names[edition]}


def imprint(facts, responsibility, date):
    return tuple(words(" ".join(value for name, value in facts if name == wanted)) for wanted in (responsibility, date))


def digits(text):
    return re.sub(r"\D", "", text)


def our_graph(path):
    collection, _ = build(Job(Mappings(), lambda _: None), [path], Sources())
    graph = Graph({id: entity.kind for id, entity in collection.entities.items() if entity.kind in CLASSES.values()})
    for id in graph.kinds:
        entity = collection.entities[id]
        graph.names[id] = {words(entity.label)}
        graph.edges |= {(id, name, to.id) for name, to, _ in entity.links if name in ROWS and to.id in graph.kinds}
    for record in collection.records:
        numbers = (value for tag, _, _, subfields in record.fields if tag < "100" for _, value in subfields)
        graph.isbns[record.entity] |= {digits(number) for number in numbers if len(digits(number)) > 7}
        facts = [
            (meaning(record.format, tag).subfields.get(code), value)
            for tag, _, _, subfields in record.fields
            for code, value in subfields
        ]
        graph.imprints[record.entity] = imprint(facts, "responsibility", "date")
        graph.records.append({word for _, value in facts for word in words(value).split()})
    return graph
