"""Small made-up catalogues, and a way to load and audit them."""

import csv
from xml.sax.saxutils import escape

from sudocad_rdf.api.jobs import Job
from sudocad_rdf.audit.repairs import list_repairs
from sudocad_rdf.audit.run import audit_catalogue
from sudocad_rdf.audit.task import Settings
from sudocad_rdf.executor import Executor
from sudocad_rdf.formats import ReadOptions
from sudocad_rdf.loading.ingest import mappings_for
from sudocad_rdf.reports.audit_tables import audit_reports
from sudocad_rdf.storage import Store


def field(tag, *subfields):
    body = "".join(f'<subfield code="{code}">{escape(str(text))}</subfield>' for code, text in subfields if text)
    return f'<datafield tag="{tag}" ind1=" " ind2=" ">{body}</datafield>' if body else ""


def record(leader, identifier, *fields):
    head = f'<leader>{leader}</leader><controlfield tag="001">{identifier}</controlfield>'
    return f"<record>{head}{''.join(fields)}</record>"


def named(name):
    return zip("ab", name.split(", "), strict=False)


def person(identifier, name, dates="", cites="", variants=(), deleted=False):
    others = [field("400", *named(variant)) for variant in variants]
    leader = f"     {'d' if deleted else 'c'}x  a22     3  45  "
    return record(leader, identifier, field("200", *named(name), ("f", dates)), *others, field("810", ("a", cites)))


def book(
    identifier, name, link, title, year="", *, role="070", others=(), dewey="", thesis=False, language="fre", by=""
):
    return record(
        "     cam0 22        450 ",
        identifier,
        field("101", ("a", language)),
        field("200", ("a", title)),
        field("210", ("c", by), ("d", year)),
        field("328", ("b", "Thèse de doctorat" * thesis)),
        field("676", ("a", dewey)),
        field("700", ("3", link), *named(name), ("4", role)),
        *(field("701", *named(other)) for other in others),
    )


def write(path, records):
    path.write_text(f"<collection>{''.join(records)}</collection>", encoding="utf-8")
    return path


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


class Library:
    def __init__(self, folder, records):
        self.folder, self.out = folder, folder / "out"
        self.store = Store(folder / "store", create=True)
        self.load(write(folder / "records.xml", records))

    def load(self, *files):
        Job(mappings_for(ReadOptions()), print).load(self.store, files)

    def audit(self, settings=None, executor=None, **options):
        """Gives the row of each record's first mention."""
        settings = settings or Settings.named()
        reports = audit_reports(self.store.db, self.out, settings, every_name="name" in options)
        self.summary = audit_catalogue(self.store, settings, executor or Executor(), reports, **options)
        return {row["record"]: row for row in rows(self.out / "audit.csv") if row["position"] == "1"}

    def repairs(self):
        return [proposal.repair for proposal in list_repairs(self.store.db) if proposal.state == "proposed"]

    def sentences(self):
        return [repair.sentence for repair in self.repairs() if repair.name.startswith(("Tessandier", "Eliot"))]

    def do(self, action, repair):
        with self.store.revise() as revision:
            return action(self.store, revision, repair.id, "tester")

    def ask(self, pattern):
        prefix = "PREFIX liage: <https://w3id.org/sudocad/liage#>"
        found = self.store.graph.query(f"{prefix} SELECT ?x {{ {pattern} }}", use_default_graph_as_union=True)
        return sorted(row["x"].value for row in found)


NAME = "Tessandier, Paul"
# The geologist's authority has drawn a book of the beekeeper's, and two by a luthier who has no authority.
MIXED = [
    person("geologist", NAME, cites="Volcans basaltiques du Cantal / Paul Tessandier, 1981"),
    person(
        "beekeeper", NAME, "1950-....", cites="Ruches et essaims sauvages / Paul Tessandier, Irène Gaubusseau, 1995"
    ),
    book(
        "volcanoes", NAME, "geologist", "Volcans basaltiques du Cantal", 1981, others=["Rouvenac, Élise"], dewey="551.2"
    ),
    book("lava", NAME, "geologist", "Coulées de lave", 1986, others=["Rouvenac, Élise"], dewey="551.2"),
    book("hives", NAME, "beekeeper", "Ruches et essaims sauvages", 1995, others=["Gaubusseau, Irène"], dewey="638.1"),
    book("honey", NAME, "geologist", "Miels de montagne", 1999, others=["Gaubusseau, Irène"], dewey="638.1"),
    book(
        "violins", NAME, "geologist", "Vernis des violons crémonais", 2004, others=["Malpertuis, Yann"], dewey="787.2"
    ),
    book("bows", NAME, "geologist", "Archets anciens", 2006, others=["Malpertuis, Yann"], dewey="787.2"),
    book("queens", NAME, "", "Élevage des reines", 2001, others=["Gaubusseau, Irène"]),
]
DUPLICATES = [
    person("first", NAME, "1950-...."),
    person("second", NAME),
    book("a", NAME, "first", "Ruches et essaims sauvages", 1995, others=["Gaubusseau, Irène"]),
    book("b", NAME, "first", "Miels de montagne", 1999, others=["Gaubusseau, Irène"]),
    book("c", NAME, "second", "Ruches et essaims sauvages", 2005),
]
