"""Two guards against a wrong move: the lead that a chain needs, and the bar on swapping two records."""

from sudocad_rdf.audit.groups import name_groups
from sudocad_rdf.matching.linker import Linker
from sudocad_rdf.text.iris import identifier_of
from tests.audit.catalogues import NAME, book, person

TEAM = ["Rouvenac, Élise", "Malpertuis, Yann"]


def suggested(library):
    found = name_groups(library.store, Linker.named(), NAME)
    return [identifier_of(cluster.authority) for cluster in found.unlinked]


def test_a_record_that_chains_almost_as_well_to_two_persons_goes_to_neither(library):
    geologist = [
        person("geologist", NAME, cites="Volcans basaltiques du Cantal / Paul Tessandier, 1981"),
        book("volcanoes", NAME, "geologist", "Volcans basaltiques du Cantal", 1981, others=TEAM, dewey="509"),
        book("unlinked", NAME, "", "Souvenirs", 2001, others=TEAM, dewey="500"),
    ]
    beekeeper = [
        person("beekeeper", NAME, cites="Ruches et essaims sauvages / Paul Tessandier, 1995"),
        book("hives", NAME, "beekeeper", "Ruches et essaims sauvages", 1995, others=TEAM),
    ]
    assert suggested(library(geologist)) == ["geologist"]
    assert suggested(library([*geologist, *beekeeper])) == [""]


def test_of_two_records_that_draw_each_other_across_only_one_moves(library):
    records = [
        person("first", NAME, "1950-...."),
        person("second", NAME, "1920-...."),
        book("lava", NAME, "first", "Coulées de lave", 1986, others=["Quillaud, Marius"]),
        book("sonnets", NAME, "second", "Sonnets", 1980, others=["Ombrelle, Zoé"]),
        book("hives", NAME, "first", "Ruches et essaims sauvages", 1995, others=TEAM, dewey="638.1"),
        book("reprint", NAME, "second", "Ruches et essaims sauvages", 1999, others=TEAM, dewey="638.1"),
    ]
    found = library(records).audit()
    assert found["hives"]["proposed"] == found["reprint"]["proposed"] == "second"
    assert (found["hives"]["status"], found["reprint"]["status"]) == ("erroneous", "validated")
