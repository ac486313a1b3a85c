"""The columns of a list of names, by the headings that people give them in English, French and German."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

from sudocad_rdf.text.identifiers import SCHEMES

_HEADINGS = {
    "name": "name, names, full name, author, authors, author name, person, creator, contributor, nom, noms,"
    " nom complet, auteur, auteurs, autrice, auteur e, auteur trice, personne, nom auteur, nom prenom, prenom nom,"
    " nom et prenom, prenom et nom, chercheur, researcher",
    "family": "family, family name, last name, surname, nom famille, patronyme, author last name, author surname,"
    " nachname, familienname",
    "given": "given, given name, given names, first name, first names, forename, forenames, prenom, prenoms,"
    " prenom auteur, author first name, vorname, vornamen",
    "middle": "middle name, middle names, middle initial, deuxieme prenom, autres prenoms",
    "suffix": "suffix, name suffix, suffixe",
    "title": "title, titles, titre, titres, work, oeuvre, ouvrage, publication, document title, publication title,"
    " article title, book title, titre document, titre publication, titre ouvrage, titre article,"
    " titre livre, titre these, thesis title, intitule",
    "year": "year, date, annee, an, publication year, year publication, publication date, date publication, pub year,"
    " annee publication, annee edition, date edition, annee parution, date parution, annee soutenance,"
    " date soutenance, date publ",
    "language": "language, languages, lang, langue, langues, language code, code langue, langue document",
    "coauthor": "coauthor, coauthors, coauteur, coauteurs, other authors, autres auteurs, collaborateurs",
    "id": "id, identifier, identifiant, record, record id, notice, ref, reference, no, n, numero, number, key",
    "authority": "authority, authority id, autorite, idref, ppn, ppn idref, idref ppn, identifiant idref, id idref",
    "institution": "institution, institutions, affiliation, affiliations, organization, organisation, organizations,"
    " organisations, organization name, organisation name, institution name, corporate body, university, laboratory,"
    " lab, employer, etablissement, etablissements, nom etablissement, etablissement soutenance, organisme, organismes,"
    " collectivite, collectivites, universite, laboratoire, laboratoires, labo, ecole doctorale, unite recherche,"
    " structure, rattachement",
    "institution authority": "institution authority, institution idref, idref etablissement, ppn etablissement",
    "coauthor authority": "coauthor authority, coauthor authorities, idref coauteurs",
    "discipline": "discipline, disciplines, field, fields, research field, field study, field research, research area,"
    " research areas, research interests, subject area, specialty, speciality, specialization, specialisation,"
    " expertise, specialite, specialites, domaine, domaines, domaine recherche, champ disciplinaire, section cnu, cnu,"
    " thematique, thematiques, theme recherche, themes recherche, fach, fachgebiet",
    "dates": "life dates, dates vie",
    "birth": "birth, born, birth year, year birth, birth date, date birth, naissance, annee naissance, date naissance,"
    " ne le, nee le, ne e le, ne e en, dob, geburtsjahr, geburtsdatum",
    "death": "death, died, death year, year death, death date, date death, deces, annee deces, date deces",
}
# These headings count only if no other column has the same role. Zotero's "Publication Title" is the journal's.
_VAGUE = {"publication", "publicationtitle", "titrepublication", "date", "an", "no", "n", "numero", "number"}
# Headings that no table could list: `N° matricule`, `Hire date`, `ORCID iD`, `Laboratoire de rattachement`.
_NUMBER = "(?:id|identifiant|identifier|numero|number|num|no|nr|n|code)"
_FILLER = f"(?:{_NUMBER}|url|uri|lien|link|ark|author|auteur|chercheur|researcher|person|agent)"
_WHEN = "(?:year|date|annee)"
_MAIN = "(?:principale?|secondaire|rattachement|accueil|actuel(?:le)?|name|nom|libelle|sigle|acronyme?|main|primary)"
_PATTERNS = {
    "staff": f"{_FILLER}*matricule(?:{_FILLER}|rh|paie|siham|harpege)*|personalnummer|numen"
    f"|(?:staff|employee|personnel|payroll){_NUMBER}|{_NUMBER}(?:agent|employe|salarie|personnel|rh)",
    "hired": f"{_WHEN}?(?:recrutement|embauche|entree(?:en)?(?:fonctions?|service|etablissement)?|arrivee|nomination"
    f"|titularisation|prise(?:fonctions?|poste)|hired?|hiring|recruited|recruitment|appointed|appointment|joined|joining"
    f"|recrutee?){_WHEN}?(?:en|le|in|on)?|(?:employment)?start{_WHEN}|{_WHEN}?debut(?:contrat|activite|fonctions?)"
    f"|contractstart{_WHEN}?|eintritt(?:sdatum|sjahr)?",
    "discipline": f"{_MAIN}?(?:discipline|specialite|sectioncnu|cnu)(?:{_MAIN}|scientifique|recherche|enseignee)?",
    "institution": f"{_MAIN}?(?:laboratoire|laboratory|lab|etablissement|institution|affiliation|unite|umr"
    f"|(?:unite|structure)recherche|researchunit|institute?|departe?ment|faculte|faculty|composante|ufr|employeur"
    f"|einrichtung|fakultat){_MAIN}?",
    **{
        scheme: f"{_FILLER}*(?:{'|'.join(each.names.split())}){_FILLER}*"
        for scheme, each in SCHEMES.items()
        if scheme != "idref"  # which is the link
    },
}
# A row with no identifier is named after a hash of these, so that it keeps its name when more columns are understood.
HASHED_ROLES = frozenset("name family given title year language coauthor id authority dates birth death".split())
# A personnel office's headings for the name. They count only if no column has an ordinary heading for it.
_STAFF_NAMES = {
    **dict.fromkeys("nomusage nomusuel nompatronymique nomnaissance nommarital".split(), "family"),
    **dict.fromkeys("agent enseignant nomagent nomchercheur employeename staffname researchername".split(), "name"),
}
_OF_PERSONS = frozenset({"given", "staff", "hired", "orcid"})
_REPEATING = ("coauthor", "institution", "discipline")
_SMALL_WORDS = {"de", "du", "d", "l", "la", "of", "the", "s"}


@lru_cache(maxsize=5000)
def _key(heading: str) -> str:
    plain = unicodedata.normalize("NFKD", heading.casefold().replace("œ", "oe")).replace("’", " ")
    words = re.findall(r"[^\W\d_]+", re.sub("[\u0300-\u036f]", "", plain))
    return "".join(word for word in words if word not in _SMALL_WORDS)


_ROLES = {_key(heading): role for role, headings in _HEADINGS.items() for heading in headings.split(",")}


@lru_cache(maxsize=5000)
def _role(heading: str) -> str:
    key = _key(heading)
    return _ROLES.get(key) or next((role for role, form in _PATTERNS.items() if re.fullmatch(form, key)), "")


def roles(headings: Sequence[str]) -> list[str]:
    """The role of each column, or an empty string for one that is not used. Only a few roles may repeat."""
    found = [_role(heading[:80]) for heading in headings]
    if not names_persons(found):
        found = [_STAFF_NAMES.get(_key(heading[:80]), role) for heading, role in zip(headings, found, strict=True)]
    if "given" in found and "family" not in found and "name" in found:
        bare = [rank for rank, heading in enumerate(headings) if _key(heading[:80]) in ("nom", "name")]
        found[bare[0] if bare else found.index("name")] = "family"  # "Nom" beside "Prénom"
    vague = [_key(heading[:80]) in _VAGUE for heading in headings]
    precise = {role for role, is_vague in zip(found, vague, strict=True) if not is_vague}
    found = ["" if is_vague and role in precise else role for role, is_vague in zip(found, vague, strict=True)]
    seen = {""}
    for rank, role in enumerate(found):
        if role in seen and role not in _REPEATING:
            found[rank] = "coauthor" if role == "name" and re.search(r"\d", headings[rank]) else ""
        seen.add(role)
    return found


def names_persons(found: Iterable[str]) -> bool:
    return not {"name", "family"}.isdisjoint(found)


def _names_institutions(found: Sequence[str]) -> bool:
    """Whether the rows are institutions. A column such as a first name shows a list of staff, with their laboratory."""
    return "institution" in found and _OF_PERSONS.isdisjoint(found)


def header_scores(rows: Iterable[Sequence[str]]) -> list[int]:
    """How many columns each row names, or 0 if none of them holds the name.

    A list is one of institutions only where no row could head a list of persons.
    """
    found = list(map(roles, rows))
    heads = names_persons if any(map(names_persons, found)) else _names_institutions
    return [sum(map(bool, row)) if heads(row) else 0 for row in found]
