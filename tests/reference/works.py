"""What the model's numbers for works decide, on made-up readings."""

from sudocad_rdf.frbr.concordance import Concordance
from sudocad_rdf.frbr.model import Source
from sudocad_rdf.frbr.reading import Agent, Credit, Part, Reading
from sudocad_rdf.frbr.usual_names import mend_spellings, release_strays
from sudocad_rdf.frbr.work_groups import WorkGroups, find_revisers
from sudocad_rdf.matching.model import shipped_model


def edition(title, subtitle="", names=("vinge, ola",), **known):
    agents = [Agent("person", name, name, **known) for name in names]
    part = Part(title, credits=[Credit(agent, "author") for agent in agents])
    record = Source("", "urn:record", "", "", 0, b"")
    return Reading(record, title, subtitle, languages="nor", publishers=("Lyng",), agents=agents, parts=[part])


def _grouped(readings):
    return WorkGroups(readings, Concordance(), shipped_model())


def works():
    model, bell, mill = shipped_model(), ("Tind", "old sunken bell"), ("Tind", "old sunken mill")
    for name, editions in {
        "two spellings": [("Sidste vinter",), ("Siste vinter",)],
        "two editions with no author": [("Tind", "", ())] * 2,
        "a longer subtitle": [bell, ("Tind", "old sunken bell rings")],
        "two subtitles": [bell, mill],
        "two subtitles and a bare title": [bell, mill, ("Tind",)],
        "two subtitles of a usual title": [bell, mill, *[("Tind",)] * 3],
        "sixty subtitles": [("Tind", f"peak {number}") for number in range(60)] + [("Tind", "peak 59 again")],
    }.items():
        readings = [edition(*each) for each in editions]
        groups = _grouped(readings)
        chance = groups.reasons[readings[0].parts[0]].chance
        yield f"{name} make {len(set(groups.ids.values()))} works, at a chance of {chance:.3f}"
    for alone in (1, 2):
        readings = [edition("Tind", names=("vinge, ola", "moe, liv")), *(edition("Tind") for _ in range(alone))]
        find_revisers(readings, _grouped(readings).ids, model)
        yield f"an author of 1 edition in {alone + 1} is left to it: {bool(readings[0].parts[0].revisers)}"
    for usual in (4, 5):
        readings = [edition("Tind", names=("vinje, ola",)), *(edition("Tind") for _ in range(usual))]
        mend_spellings(readings, model)
        yield f"beside {usual} editions by vinge, vinje is {readings[0].agents[0].key}"
    for usual in (19, 20):
        readings = [edition("Fjord", group="stray"), *(edition("Tind", birth="1850") for _ in range(usual))]
        release_strays(readings, model)
        yield f"beside {usual} dated records, an undated one stays apart: {bool(readings[0].agents[0].group)}"
