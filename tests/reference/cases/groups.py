"""Evidence that rests in part on doubted links, a record that two sources claim, and links that a namesake rivals."""

from tests.matching.records import book, by, person

MIXED, CLAIMED, RIVALS = "Zabrouk, Livia", "Zelvegre, Marin", "Zorvane, Aude"
FRIEND, SHARED = by("Querlaouen, Tristan"), "Harfouillet, Solange"
WORDS = "Moraines", "glaciaires", "alpestres", "crevassées"

CATALOGUE = [
    # The first authority holds the work that the second cites, so its seven other records are barely trusted.
    person("VA1", MIXED, source=f"{' '.join(WORDS)} / {MIXED}"),
    person("VA2", MIXED, source=f"Psautiers carolingiens enluminés / {MIXED}"),
    book("VA11", by(MIXED, "VA1"), title=" ".join(WORDS)),
    book("VA12", by(MIXED, "VA1"), title="Psautiers carolingiens enluminés"),
    *(book(f"VA2{n}", by(MIXED, "VA1"), FRIEND, title=f"Gréements auriques {n}") for n in range(7)),
    # Both sources name the co-author of an unlinked record, and one has a word of its title.
    person("VB1", CLAIMED, source=f"Tourbillons laminaires / {CLAIMED} et {SHARED}"),
    person("VB2", CLAIMED, source=f"Sonnets précieux / {CLAIMED} et {SHARED}"),
    book("VB", by(CLAIMED), by(SHARED), title="Tourbillons côtiers"),
    # Records that share nothing, under authorities of several sizes.
    *(person(f"VC{n}", RIVALS) for n in (1, 2)),
    *(book(f"VC1{n}", by(RIVALS, "VC1"), title=f"{n}") for n in range(2)),
    *(book(f"VC2{n}", by(RIVALS, "VC2"), title=f"{n + 2}") for n in range(3)),
]
INCOMING = [
    *(book(f"VA{n}N", by(MIXED), FRIEND, title=" ".join(("Gréements auriques", *WORDS[:n]))) for n in range(4)),
    book("VB0", by(CLAIMED), title="Sentiers côtiers"),
]
