import io
import unicodedata

from hypothesis import given
from hypothesis import strategies as st

from sudocad_rdf.errors import RecordError
from sudocad_rdf.formats import RawRecord, ReadOptions
from sudocad_rdf.formats.read import parse
from sudocad_rdf.formats.read.double_encoding import repair
from sudocad_rdf.formats.read.encodings import MARC_ENCODINGS, choose_encoding, decode
from sudocad_rdf.formats.read.files import Source
from sudocad_rdf.formats.read.iso2709 import scan_iso2709
from sudocad_rdf.formats.write import iso2709_record, marcxml_record
from tests.formats.samples import book, iso, lines, quick, xml

texts = st.text("abc XYZ09&<>\"'\n\téñŁж中\u0308𝔘", max_size=12).map(lambda text: "x" + text)
subfields = st.lists(st.tuples(st.sampled_from("abcf34"), texts).map("".join), min_size=1, max_size=3)
fields = st.builds(lambda tag, parts: f"{tag}  1${'$'.join(parts)}", st.sampled_from(["300", "606", "701"]), subfields)
records = st.lists(fields, max_size=4).map(lambda more: [*book(), *more])


def parsed(syntax, data):
    return parse(RawRecord(syntax, data, "file", 1), ReadOptions(), lambda _: None)


def read_all(data):
    found = []
    for raw in scan_iso2709(Source("file", io.BytesIO(data), data, True, lambda: len(data))):
        try:
            found.append(lines(parsed("iso2709", raw.data)))
        except RecordError:
            found.append(None)
    return found


@quick
@given(st.lists(records, min_size=1, max_size=3), st.sampled_from([b"", b"\n", b"\r\n", b"\x00\x00"]))
def test_iso2709_gives_back_what_was_put_in(batch, between):
    assert read_all(between.join(map(iso, batch))) == batch


@quick
@given(records)
def test_both_writers_keep_every_field(record):
    root = parsed("iso2709", iso(record)).root
    assert iso2709_record(root) == iso(record)
    assert lines(parsed("xml", marcxml_record(root))) == record


@quick
@given(records, st.integers(0, 99_999), st.integers(0, 3), st.integers(0, 9_999))
def test_wrong_lengths_lose_nothing(record, record_length, entry, field_length):
    data, at = iso(record), 24 + 12 * entry + 3
    damaged = b"%05d" % record_length + data[5:at] + b"%04d" % field_length + data[at + 4 :]
    assert read_all(damaged + data) == [record, record]


@quick
@given(st.integers(0, 160), st.integers(0, 30), st.binary(max_size=8))
def test_damage_to_one_record_spares_its_neighbours(start, length, junk):
    data = iso(book("b2"))
    found = read_all(iso(book("b1")) + data[:start] + junk + data[start + length :] + iso(book("b3")))
    assert (found[0], found[-1]) == (book("b1"), book("b3"))


@quick
@given(st.integers(20, 400), st.integers(0, 30), st.binary(max_size=8))
def test_damaged_xml_gives_a_record_or_one_line(start, length, junk):
    data = xml(book()).encode()
    try:
        assert parsed("xml", data[:start] + junk + data[start + length :]).root.children[0].name == "leader"
    except RecordError as error:
        assert str(error).startswith("file, record 1") and "\n" not in str(error)


@quick
@given(st.binary(max_size=30), st.sampled_from(["utf-8", *MARC_ENCODINGS]))
def test_decoders_accept_any_bytes_and_keep_separators(data, encoding):
    text = decode(data + b"\x1fa" + data, encoding)
    assert text.encode().count(b"\x1f") == 2 * data.count(b"\x1f") + 1


ACCENTS = {
    "\u0300": b"\xc1\xe1",
    "\u0301": b"\xc2\xe2",
    "\u0302": b"\xc3\xe3",
    "\u0308": b"\xc8\xe8",
    "\u0327": b"\xd0\xf0",
}
words = st.lists(st.sampled_from(["ré", "mè", "tâ", "lü", "ço", "ni", "da"]), min_size=1, max_size=6).map(
    lambda syllables: "Be" + "".join(syllables) + "t"
)


@quick
@given(words, st.sampled_from([0, 1]))
def test_accents_before_their_letter_are_detected_and_decoded(word, which):
    data = b""
    for letter in word:
        base, *accents = unicodedata.normalize("NFD", letter)
        data += bytes(ACCENTS[accent][which] for accent in accents) + base.encode()
    encoding = choose_encoding(data, ("iso5426", "marc8")[which], MARC_ENCODINGS)
    assert unicodedata.normalize("NFC", decode(data, encoding)) == word


@quick
@given(words)
def test_double_encoding_is_undone_and_sound_text_is_left(word):
    assert repair(word.encode().decode("latin-1")) == repair(word) == word
