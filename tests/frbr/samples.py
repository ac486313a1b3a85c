"""Records as cataloguers jot them down: `245 10 $a Title`, one field a line, with a blank line between records."""

from sudocad_rdf.formats import Node, ReadOptions
from sudocad_rdf.formats.read import parse, scan
from sudocad_rdf.formats.write.marcxml import COLLECTION_HEAD, COLLECTION_TAIL, marcxml_record
from sudocad_rdf.frbr.marc_fields import fields_of

# Figure 4 of the FRBR-ML paper, with an identifier added and a slip in its second title mended.
TWO_NOVELS = """
    001 two-novels
    100 1_ $a Sjöwall, Maj, $d 1935-
    240 14 $a Den vedervärdige mannen från Säffle. $l Tyska
    245 14 $a Das Ekel aus Säffle; $b Verschlossen und verriegelt : zwei Romane / $c Maj Sjöwall, Per Wahlöö
    700 12 $a Wahlöö, Per, $d 1926-1975. $t Den vedervärdige mannen från Säffle. $l Tyska
    700 12 $a Wahlöö, Per, $d 1926-1975.
    700 1_ $a Schultz, Eckehard
    700 1_ $a Maass, Hans-Joachim
    740 4_ $a Det slutna rummet
"""
FIRST_NOVEL = """
    001 first-novel
    100 1_ $a Sjöwall, Maj, $d 1935-
    240 14 $a Den vedervärdige mannen från Säffle
    245 14 $a Das Ekel aus Säffle
    700 1_ $a Schultz, Eckehard $4 trl
"""
SECOND_NOVEL = """
    001 second-novel
    100 1_ $a Wahlöö, Per, $d 1926-1975
    240 14 $a Det slutna rummet
    245 10 $a Verschlossen und verriegelt
    700 1_ $a Maass, Hans-Joachim $4 trl
"""


def nodes(text):
    for lines in text.strip().split("\n\n"):
        fields = [_field(line.strip()) for line in lines.strip().split("\n")]
        has_leader = fields[0].name == "leader"
        yield Node("record", "", fields if has_leader else [Node("leader", "00000nam a2200000   4500"), *fields])


def _field(line):
    tag, rest = line[:3], line[4:]
    if tag == "LDR":
        return Node("leader", f"00000{rest} a2200000   4500")
    if tag < "010":
        return Node(tag, rest)
    first, second = rest[:2].replace("_", " ")
    subfields = [Node(part[0], part[2:]) for part in rest[2:].split(" $")[1:]]
    return Node(tag, "", subfields, {"ind1": first, "ind2": second})


def marcxml(text):
    return COLLECTION_HEAD + b"".join(map(marcxml_record, nodes(text))) + COLLECTION_TAIL


def fields_in(path):
    """Each record's fields, without its leader."""
    options = ReadOptions()
    return [fields_of(parse(raw, options, lambda _: None).root)[1:] for raw in scan([path], options, lambda _: None)]


def one(collection, kind, label):
    (found,) = [entity for entity in collection.of_kind(kind) if entity.label == label]
    return found


def labels(entities):
    return sorted(entity.label for entity in entities)


def credits(entity):
    """The source of each (name, role) that makes a work or an expression."""
    links = entity.links.items()
    return {(agent.label, role): source for (name, agent, role), source in links if name.endswith("edBy")}
