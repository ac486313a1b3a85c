"""The catalogue of translations."""

import ast
import re

from lxml import html

from sudocad_rdf.audit.run import audit_catalogue
from sudocad_rdf.audit.task import Settings
from sudocad_rdf.executor import Executor
from sudocad_rdf.reports.audit_tables import audit_reports
from sudocad_rdf.resources import ROOT
from sudocad_rdf.wording import Words, phrases
from tests.audit.catalogues import MIXED, Library


def test_both_languages_have_the_same_phrases_with_the_same_slots():
    english, french = (
        {key: set(re.findall(r"\{(\w+)", text)) for key, text in phrases(code).items()} for code in ("en", "fr")
    )
    assert english == french


def test_numbers_and_plurals_follow_the_language():
    assert [Words("en")("matching", count=count) for count in (0, 1, 1200)] == ["0 names", "1 name", "1,200 names"]
    assert [Words("fr")("matching", count=count) for count in (0, 1200)] == ["0 nom", "1\u202f200 noms"]


def test_each_translated_message_is_still_worded_so_in_the_code():
    files = [file for folder in ("sudocad_rdf", "mappings") for file in (ROOT / folder).rglob("*.py")]
    nodes = (node for file in files for node in ast.walk(ast.parse(file.read_text("utf-8"))))
    code = "\n".join(node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str))
    faults = (text for key, text in phrases("en").items() if key.startswith("fault."))
    assert [text for text in faults if not all(part in code for part in re.split(r"\{\w+\}", text))] == []


def test_a_file_s_faults_are_told_in_french(desk):
    desk.headers["accept-language"] = "fr"
    assert "a.xml: XML mal formé, le fichier s’arrête dans" in desk.upload(b"<collection><record><leader>", "a.xml")
    report = desk.upload(b"nom;titre\nAy, A;Un;deux\nBey, B;Trois\n", "b.csv")
    assert "3 cellules sous 2 en-têtes" in report
    assert "la notice est écartée" in report


def test_the_audit_s_report_has_no_english_left_in_french(tmp_path):
    library = Library(tmp_path, MIXED)
    with library.store as store:
        settings = Settings.named()
        audit_catalogue(store, settings, Executor(), audit_reports(store.db, tmp_path, settings, language="fr"))
    page = html.parse(str(tmp_path / "audit.html"))
    said = " ".join(page.xpath("//body//text()[not(parent::code)] | //@aria-label"))
    assert "Déplacer cette notice de geologist vers beekeeper" in said
    assert not {"the", "and", "of", "is", "link", "inside", "sure", "validated"} & set(re.findall(r"\w+", said.lower()))
