"""The shared JSON reader: every way of holding records gives the same ones, and no byte is lost."""

import json

import pytest

from sudocad_rdf.errors import InputError
from sudocad_rdf.formats import ReadOptions
from sudocad_rdf.formats.read import parse, scan

OWN = ReadOptions(format="shelf")
BOOKS = [{"no": rank, "by": [{"no": "é", "name": f"Roy {rank}"}], "note": "x" * 40_000} for rank in range(12)]
ONE_LINE = [json.dumps(book) for book in BOOKS]
HOLDERS = {
    "array": json.dumps(BOOKS, indent=2),
    "lines": "\n".join(ONE_LINE) + "\n",
    "dump": "[\n" + ",\n".join(ONE_LINE) + "\n]\n",
    "comment": "// exported today\n" + json.dumps(BOOKS),
    "reply": json.dumps({"status": "ok", "message": {"facets": {"a": [1]}, "items": BOOKS, "query": {"n": 0}}}),
    "pages": "\n".join(json.dumps({"meta": {}, "results": BOOKS[at : at + 5], "group_by": []}) for at in (0, 5, 10)),
    "single replies": "\n".join(json.dumps({"status": "ok", "message": book}) for book in BOOKS),
    "by identifier": json.dumps({"entities": {f"Q{book['no']}": book for book in BOOKS}, "success": 1}),
}


@pytest.mark.parametrize("holder", HOLDERS)
def test_every_holder_gives_the_same_records_and_loses_no_byte(holder, save):
    raws = list(scan([save(HOLDERS[holder])], OWN, print))
    assert [json.loads(raw.data) for raw in raws] == BOOKS
    whole = raws[0].layout.head + b"".join(raw.gap + raw.data for raw in raws) + raws[-1].tail
    assert whole.decode() == HOLDERS[holder]


@pytest.mark.parametrize("holder", ["array", "lines", "dump"])
def test_a_damaged_record_spoils_no_other(holder, save):
    raws = list(scan([save(HOLDERS[holder].replace('"Roy 3"', '"Roy 3'))], OWN, print))
    assert [json.loads(raw.data) for raw in raws if raw.number != 4] == BOOKS[:3] + BOOKS[4:]


def test_a_record_is_a_tree(save):
    [raw] = scan([save('{"a": [{"b": 1}, {"b": "x"}], "c": null, "d": true}')], OWN, print)
    root = parse(raw, OWN, print).root
    assert [node.text for node in root.at("a/b")] == ["1", "x"]
    assert (root.first("c"), root.text_at("c|d")) == (None, "true")


@pytest.mark.parametrize(
    ("content", "named"),
    [
        ('{\n"name" : {\n"given" : "Ada",\n"family" : "Roy"\n},\n"city" : "Agen"\n}\n', "JSON in an unknown format"),
        ('<collection><record><datafield tag="003@"><subfield code="0">1</subfield></datafield></record>', "PICA"),
    ],
)
def test_json_and_pica_are_never_read_as_something_else(content, named, read):
    with pytest.raises(InputError, match=named):
        read(content)
