"""Small files that nest or expand far past anything real, and ordinary files that only look like them."""

import gzip
import io
import os
import zipfile
from functools import partial

import openpyxl
import pytest
from pyoxigraph import RdfFormat

from sudocad_rdf.errors import InputError
from sudocad_rdf.formats.read import limits
from sudocad_rdf.formats.read.rdf_files import checked_statements, read_statements
from sudocad_rdf.frbr.knowledge_bases import LocalBase
from sudocad_rdf.isolation import rehearse
from sudocad_rdf.mapping.tables import journal_domains
from sudocad_rdf.vocabulary.sparql_syntax import check_syntax
from tests.formats.samples import book, collection, iso, xml

OURS = "https://w3id.org/sudocad/sudoc#"
PREFIXES = f"@prefix s: <{OURS}> . @prefix crm: <http://www.cidoc-crm.org/cidoc-crm/> .\n"
RDF = f'<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:s="{OURS}">'
DEEP = 20_000
TENFOLD = '<!ENTITY e0 "ha">' + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))


def each(pattern, count, between=""):
    return between.join(pattern.replace("§", str(number)) for number in range(count))


def nested_triples(after_each=" "):
    return PREFIXES + "s:a s:p " + f"<<( s:a s:p{after_each}" * DEEP + "s:b" + " )>>" * DEEP + " ."


def abbreviations(between):
    tenfold = (f"@string{{a{n + 1} = {' # '.join([f'a{n}'] * 10)}}}" for n in range(8))
    return between.join(['@string{a0 = "0123456789"}', *tenfold]) + "\n@book{b, note = a0, title = a8}"


def workbook(part, old, new):
    made, changed = io.BytesIO(), io.BytesIO()
    sheets = openpyxl.Workbook()
    sheets.active.append(["name"])
    sheets.active.append(["Anaïs Lefèvre"])
    sheets.save(made)
    with zipfile.ZipFile(made) as source, zipfile.ZipFile(changed, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            text = source.read(name).decode()
            target.writestr(name, text.replace(old, new + old, 1) if part in name else text)
    return changed.getvalue()


REFUSED = {
    "triple terms": ("limit of 100 levels", nested_triples),
    "closed in comments": ("limit of 100 levels", lambda: nested_triples(" # )>>\n")),
    "blank nodes": ("limit of 100 levels", lambda: PREFIXES + "s:a s:p " + "[ s:p " * 101 + "1" + "]" * 101 + "."),
    "JSON-LD": ("limit of 100 levels", lambda: f'{{"@context":{{"p":"{OURS}p"}},' + '"p":{' * DEEP + "}" * (DEEP + 1)),
    "RDF/XML": ("limit of 100 levels", lambda: RDF + "<rdf:Description><s:p>" * DEEP),
    "late entities": ("limit of 10,000 bytes", lambda: f"{RDF}<!--{' ' * 300_000}--><!DOCTYPE r [{TENFOLD}]>"),
    "long prefix": (
        "limit of 100 times",
        lambda: f"{PREFIXES}@prefix b: <b:{'a' * 20_000}> . b:a b:p {each('b:§', 3000, ',')} .",
    ),
    "chain of terms": (
        "limit of 3.. MB",
        lambda: f'{{"@context":{{"s":"{OURS}",' + "".join(f'"a{n}":"a{n + 1}:x/",' for n in range(DEEP)) + '"z":"z:"}}',
    ),
    "shared node": (
        "limit of 20 copies",
        lambda: (
            f'{PREFIXES}<a:d> s:title "{"a" * 300_000}" .'
            + each('<a:r§> s:recordIdentifier "§"; crm:P70_documents <a:d> .', 300)
        ),
    ),
    "abbreviations": ("a4 expands past the limit of 10,000", lambda: abbreviations("\n")),
    "abbreviations on one line": ("a4 expands past the limit of 10,000", lambda: abbreviations(" ")),
    "one abbreviation, often": (
        "limit of 200,000",
        lambda: f'@string{{a="{"x" * 9000}"}}\n@book{{b,title={"a#" * 30}a}}',
    ),
    "in many entries": ("limit of 100 times", lambda: f'@string{{a="{"x" * 9000}"}}\n' + "@book{b,title=a}\n" * 400),
    "namespaces": ("limit of 50,000 bytes", lambda: f'<c xmlns="a:{"a" * 60_000}">{xml(book())}</c>'),
    "header": ("limit of 100 times", lambda: "name," + each("§" + "h" * 100_000, 10, ",") + "\n" + "A B\n" * 500),
    "columns": ("limit of 16,384 columns", lambda: "name,title\nA B" + "," * 20_000),
    "lines": ("limit of 400,000 tags", lambda: "TY  - BOOK\n" + "\n" * 400_001),
    "JSON": ("limit of 100 levels", lambda: '[{"author":[{"family":"A"}],"title":' + "[" * DEEP),
    "JSON values": ("limit of 400,000 tags", lambda: '[{"author":[{"family":"A"}],"x":[' + "[]," * 400_000),
    "far row": ("limit of 1,048,576 rows", lambda: workbook("sheet1", "</sheetData>", '<row r="2000000000"/>')),
    "wide row": ("limit of 1,000,000 tags", lambda: workbook("sheet1", "</row>", "<c/>" * 1_200_000)),
    "styles": ("limit of 1,000,000 tags", lambda: workbook("styles", "</cellXfs>", "<xf/>" * 1_100_000)),
    "workbook entities": (
        "declares XML entities",
        lambda: workbook("sheet1", "<worksheet", f"<!DOCTYPE w [{TENFOLD}]>"),
    ),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_file_past_a_limit_is_refused_with_that_limit(read, tmp_path, case):
    limit, content = REFUSED[case]
    with pytest.raises(InputError, match=limit) as refusal:
        read(content())
    assert str(refusal.value).startswith(str(tmp_path / "in"))


SKIPPED = {
    "limit of 1,000 attributes": lambda: xml(book()).replace(
        "<leader", "<leader " + each('attribute-number-§=""', 1001, " ")
    ),
    "limit of 25,000 fields": lambda: xml(book() + ["005 1"] * 25_000),
    "limit of 400,000 tags": lambda: xml(book(title="& " * 400_001)),
}


@pytest.mark.parametrize("limit", SKIPPED)
def test_a_record_past_a_limit_is_skipped_and_the_next_is_read(read, limit):
    reading = read(collection(SKIPPED[limit](), xml(book("b2"))))
    assert reading.lines == [book("b2")]
    assert limit in reading.skipped[0]


def test_a_huge_field_is_cut_but_its_bytes_are_kept(read):
    reading = read(collection(xml(book(title="a" * (limits.FIELD_CHARACTERS + 5)))))
    (record,) = reading.records
    assert len(record.root.first("200").value("a")) == limits.FIELD_CHARACTERS
    assert b"a" * (limits.FIELD_CHARACTERS + 5) in record.raw.data
    assert "field 200: only read up to the limit" in reading.warnings[0]


@pytest.mark.parametrize("method", [zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_a_zip_of_another_method_is_read_whole(read, method):
    books = [book(f"b{number}") for number in range(300)]
    with zipfile.ZipFile(archive := io.BytesIO(), "w", method) as target:
        target.writestr("books.mrc", b"".join(map(iso, books)))
    assert read(archive.getvalue()).lines == books


def test_a_paper_with_thousands_of_authors_is_read(read):
    (record,) = read(
        gzip.compress(f"TY  - JOUR\nTI  - Bosons\n{each('AU  - Nom§, A.', 6000, chr(10))}\nER  - ".encode())
    ).records
    assert len(list(record.root.all("person"))) == 6000


OPEN = "<<( [ { " * 200
ORDINARY = {
    RdfFormat.TRIG: f"# {OPEN}\n<a:{'(' * 200}> <a:p> \"\\\"{OPEN}\", '{OPEN}.', '''it's\n{OPEN}''', [ <a:p> () ] .",
    RdfFormat.JSON_LD: f'{{"@id": "a:a", "a:p": ["\\"{OPEN}", "{OPEN}", 1, 2, 3]}}',
    RdfFormat.RDF_XML: (
        f'{RDF}<!-- {"<a>" * 200} --><rdf:Description rdf:about="a:a"><s:p>1</s:p>'
        + '<s:p rdf:resource="a:b/c"/>' * 200
        + "</rdf:Description></rdf:RDF>"
    ),
}


@pytest.mark.parametrize("syntax", ORDINARY, ids=str)
def test_brackets_in_text_are_not_nesting(syntax):
    statements = set(checked_statements(io.BytesIO(ORDINARY[syntax].encode()), syntax, "in", "a:"))
    assert len(statements) == (2 if syntax == RdfFormat.RDF_XML else 5)


def test_rules_models_knowledge_bases_and_tables_have_the_same_limits(save):
    for reader in partial(read_statements, base="a:"), LocalBase:
        with pytest.raises(InputError, match="limit of 100 levels"):
            reader(save(nested_triples(), "nested.ttl"))
    with pytest.raises(InputError, match="limit of 300 times"):
        journal_domains(save(workbook("sheet1", "</row>", " " * 64 * limits.MEGABYTE)))


@pytest.mark.parametrize(
    ("query", "limit"),
    [
        ("ASK " + "{" * DEEP + "}" * DEEP, "the limit is 100 levels"),
        ("ASK { FILTER(" + "!" * DEEP * 5 + "true) }", "limit of 400 MB of memory, or is nested too deeply"),
        ("ASK {}" + " " * 2_000_000, "limit of 2,000,000 characters"),
    ],
    ids=["groups", "operators", "length"],
)
def test_a_query_past_a_limit_is_refused(query, limit):
    with pytest.raises(InputError, match=limit):
        check_syntax(query, "mine.rq")


def test_a_query_with_many_values_is_accepted():
    check_syntax(f"SELECT * {{ VALUES ?a {{ {each('<a:(§>', 5000, ' ')} }} ?a ?b '{OPEN}' }}", "mine.rq")


@pytest.mark.skipif(os.name != "posix", reason="only POSIX systems limit a process's time")
def test_a_rehearsal_is_stopped_at_its_limit_of_time():
    with pytest.raises(InputError, match=r"in: it takes longer to read than the limit of 0\.1 s"):
        rehearse(partial(sum, range(10**12)), "in", 400, 0.1)
