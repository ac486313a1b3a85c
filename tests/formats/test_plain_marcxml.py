"""The quick reader of plain MARCXML is held to the XML parser's answers."""

import dataclasses
import random

import pytest

from sudocad_rdf.formats import RawRecord
from sudocad_rdf.formats.read.plain_marcxml import plain_marc_tree
from sudocad_rdf.formats.read.xml_parse import marc_tree, parse_element
from sudocad_rdf.mapping import Node
from tests.formats.samples import book, xml

COMPACT = xml(book(title="Vents &amp; marées &lt;2&gt; &amp;lt; &quot;l&apos;île&quot;"))
PREFIXED = COMPACT.replace("</", "<\0").replace("<", "<m:").replace("m:\0", "/m:")
SPELLINGS = [
    COMPACT,
    COMPACT.replace("><", ">\r\n\t<").replace("Vents ", "Vents\r\n"),
    COMPACT.replace('tag="200" ind1="1" ind2=" "', 'ind2=" "\n ind1="1" tag="200" '),
    PREFIXED.replace(
        "<m:record", '<m:record xmlns:m="http://www.loc.gov/MARC21/slim" type="Bibliographic" xml:lang="fr"'
    ),
]
SLIPS = [
    *"<>&\"' /\r\t\0\x1fé\ufffe",
    "",
    "<>",
    "]]>",
    "&#233;",
    "&eacute;",
    "<i/>",
    "<!-- -->",
    ' code="b"',
    "</datafield>",
]


def by_the_parser(data):
    raw, warnings = RawRecord("xml", data, "in", 1), []
    return marc_tree(parse_element(raw, None, warnings.append), raw, warnings.append), warnings


@pytest.mark.parametrize("record", SPELLINGS, ids=["compact", "indented", "reordered", "prefixed"])
def test_it_reads_the_usual_spellings_and_never_differs_from_the_parser(record):
    assert (plain_marc_tree(record.encode()), []) == by_the_parser(record.encode())
    dice, accepted = random.Random(1), 0
    for _ in range(3000):
        at = dice.randrange(len(record))
        data = (record[:at] + dice.choice(SLIPS) + record[at + dice.choice((0, 1, 1, 12)) :]).encode()
        if tree := plain_marc_tree(data):
            accepted += 1
            assert (tree, []) == by_the_parser(data), data
    assert 100 < accepted < 2000


def test_a_mapper_may_treat_a_node_as_a_dataclass():
    assert dataclasses.replace(Node("a", "old"), text="new") == Node("a", "new")
