"""Hard cases for bodies, meetings and families. Each is a heading, the document's year, and the right answer."""

import pytest

from tests.headings.made_up import authority, marc21, unimarc
from tests.matching.records import Library

UNIMARC = {
    "univ": ["210 02$aUniversité de Valmoire", "410 02$aUniversity of Valmoire", "410 02$aUVM"],
    "law": ["210 02$aUniversité de Valmoire$bFaculté de droit"],
    "other-law": ["210 02$aUniversité de Brennac$bFaculté de droit"],
    "dental": ["210 02$aUniversité de Brennac$bFaculté d'odontologie"],
    "lab": ["210 02$aLaboratoire J.-A. Quillebeuf$cValmoire", "410 02$aLJAQ", "510 02$3univ$5x|xqx$aUniv. de Valmoire"],
    "tides": [
        "210 02$aInstitut de recherche sur les marées et les estrans$cBrennac",
        "410 02$aIRME",
        "410 02$aIM",
        "410 02$aUMR 7012",
    ],
    "hives": ["210 02$aAssociation pour l'étude des ruches", "410 02$aAER"],
    "rivers": ["210 02$aAgence européenne des rivières", "410 02$aAER"],
    "town-library": ["210 02$aBibliothèque municipale$cValmoire"],
    "lyon-library": ["210 02$aBibliothèque municipale$cLyon"],
    "lycee": ["210 02$aLycée Aristide Vauquelin$cBrennac"],
    "foundation": ["210 02$aFondation Ysolde Montgarrel"],
    "ysolde": ["200  1$aMontgarrel$bYsolde$f1901-1977"],
    "aristide": ["200  1$aVauquelin$bAristide"],
    "paris-7": ["210 02$aUniversité Castelnoir 7"],
    "museum": ["210 02$aMusée des carillons$cGenève"],
    "club": ["210 02$aClub des planeurs de l'Ouest$cFrance"],
    "micro": ["210 02$aSociété bretonne de microbiologie"],
    "ministry": ["210 01$aFrance$bMinistère de la mer"],
    "cnrm": ["210 02$aCentre national de la recherche musicale et sociale$cFrance"],
    "embassy": ["210 01$aFrance$bAmbassade$cItalie"],
    "campus": ["210 02$aUniversité de Brennac$cBrennac$bInstitut de technologie$cPlouzarec"],
    "national": ["210 02$aPhonothèque royale de Belgique", "510 02$0Avant 1994, voir$aPhonothèque royale$cBelgique"],
    "old": ["210 02$aÉcole des mines de Karvenec$c1920-1969", "510 02$3mid$5b$aInstitut polytechnique de Karvenec"],
    "mid": ["210 02$aInstitut polytechnique de Karvenec", "103   $a 1970    $b 2009    "],
    "new": ["210 02$aKarvenec Tech$c2010-....", "510 02$3mid$5a$aInstitut polytechnique de Karvenec"],
    "first": ["210 02$aUniversité d'Orsenne$c1896-1970", "510 02$3north$5b", "510 02$3south$5b"],
    "north": ["210 02$aUniversité Orsenne-Nord$c1971-2017"],
    "south": ["210 02$aUniversité Orsenne-Sud$c1971-2017"],
    "second": ["210 02$aUniversité d'Orsenne$c2018-....", "510 02$3north$5a", "510 02$3south$5a"],
    "closed": ["210 02$aSociété des bains de Plouzarec$c1880-1935"],
    "series": ["210 12$aCongrès international de campanologie"],
    "third": ["210 12$aCongrès international de campanologie$d03$f1977$eVienne"],
    "fourth": ["210 12$aCongrès international de campanologie$d04$f1981$eLyon"],
    "once": ["210 12$aColloque sur les moulins à marée$f1995$eBrennac"],
    "kerguz": ["220   $aKerguz$cfamille de"],
    "roy-anjou": ["220   $aRoyaumier$cfamille$dAnjou"],
    "roy-berry": ["220   $aRoyaumier$cfamille$dBerry"],
    "band": ["210 02$aLes Tambours de brume", "500  1$aTessandier$bPénélope"],
    "band-2": ["210 02$aTambours de brume$cGroupe musical"],
}
MARC21 = {
    "harlow": ["110 2 $aHarlowe University."],
    "physics": ["110 2 $aHarlowe University.$bDepartment of Physics"],
    "trinity": ["110 2 $aQuenby College (Cambridge, Mass.)"],
    "trinity-uk": ["110 2 $aQuenby College (Cambridge, England)"],
    "springs": ["110 2 $aWexcombe Historical Society (Springfield, Ill.)"],
    "lanterns": ["110 2 $aQuenby Museum of Lanterns (Portland, Me.)"],
    "ferries": ["110 1 $aNew York (State).$bOffice of Cable Ferries"],
    "dykes": ["110 1 $aGenève (canton).$bService des digues Quenby"],
    "foam": ["110 2 $aLaboratoire des écumes de Karvenec (UMR 5123)"],
    "firm": ["110 2 $aBramblewick & Sons (Firm)"],
    "bureau": ["110 1 $aUnited States.$bBureau of Lighthouses", "046   $s1910$t1939", "510 1 $wb$aTide Guard"],
    "guard": ["110 2 $aTide Guard", "046   $s1940"],
    "icb-12": ["111 2 $aInternational Conference on Bellfounding$n(12th :$d2004 :$cLeeds, England)"],
    "icb-13": ["111 2 $aInternational Conference on Bellfounding$n(13th :$d2006 :$cGhent, Belgium)"],
    "thorne": ["100 3 $aBlackthorne family", "400 3 $aBlackthorn family"],
    "edwin": ["100 1 $aBlackthorne, Edwin"],
    "bells": ["110 2 $aWexcombe Bell Institute", "024 7 $a05abcde12$2ror"],
    "ringers": ["110 2 $aWexcombe Ringers", "024 7 $a0000 0001 2345 6797$2isni"],
    "hamlet": ["151   $aOstrander (N.Y.)", "451   $aOstranderville (N.Y.)"],
    "hamlet-band": ["110 2 $aOstrander (Musical group)"],
    "lone-band": ["110 2 $aPellucid (Musical group)"],
    "shire": ["151   $aMorvane (Province)"],
    "kelp": ["110 2 $aNational Institute of Kelp Drying (Pakistan)"],
    "peat": ["110 2 $aQuenby Peat Institute (Kenya)"],
    "league": ["110 2 $aWexcombe Polytechnic (ComUE)"],
    "eels": ["110 2 $aCommission for Safeguarding Quenby Estuary Eels against Poaching"],
    "sciences": ["110 2 $aQuenby Wexcombe Memorial University.$bFaculty of Sciences"],
    "gnd": ["110 2 $aVerein für Glockenkunde$gKöln"],
}
CASES = [
    # A department is not its university.
    ("710 02$aUniversité de Valmoire", 2000, "univ"),
    ("710 02$aUniversité de Valmoire$bFaculté de droit", 2000, "law"),
    ("710 02$aUniversité de Valmoire, Faculté de droit", 2000, "law"),
    ("710 02$aFaculté de droit de l'Université de Valmoire", 2000, "law"),
    ("710 02$aUniversity of Valmoire$bFaculty of Law", 2000, "law"),
    ("710 02$aUVM$bFaculté de droit", 2000, "law"),
    ("710 02$aUniversité de Valmoire$bFaculté de médecine", 2000, ""),
    ("710 02$aUniversité de Valmoire$bFaculté de droit$bBibliothèque", 2000, ""),
    ("710 02$aUniversité de Valmoire$bFaculté d'odontologie", 2000, ""),
    ("710 02$aUniversité de Brennac", 2000, ""),
    ("710 02$aFaculté d'odontologie", 2000, ""),
    ("710 02$aFaculté de droit", 2000, ""),
    ("710 02$aPresses de l'Université de Valmoire", 2000, ""),
    ("710 02$aAmis du Musée des carillons", 2000, ""),
    ("710 02$aUniversité de Valmoire$bLaboratoire Jean-Alexis Quillebeuf", 2000, "lab"),
    ("110 2 $aHarlowe University.$bDept. of Physics.", 2000, "physics"),
    ("110 2 $aHarlowe University.$bPhysics Department.", 2000, "physics"),
    ("110 2 $aHarlowe University.$bDepartment of Chemistry.", 2000, ""),
    ("110 2 $aHarlowe University Press.", 2000, ""),
    ("110 2 $aHarlowe State University.", 2000, ""),
    ("110 2 $aUniversity of Harlowe.", 2000, ""),
    # Spellings, languages and acronyms
    ("710 02$aUNIVERSITE DE VALMOIRE", 2000, "univ"),
    ("710 02$aUniv. de Valmoire", 2000, "univ"),
    ("710 02$aUniversità di Valmoire", 2000, "univ"),
    ("710 02$aUniversité Castelnoir VII", 2000, "paris-7"),
    ("710 02$aUniversité Castelnoir 6", 2000, ""),
    ("710 02$aUniversité Castelnoir", 2000, ""),
    ("711 02$aCastelnoir 7$4295", 2000, "paris-7"),
    ("711 02$aValmoire", 2000, ""),
    ("710 02$aSociété bretonne de microbiolgie", 2000, "micro"),
    ("710 02$aSociété bretonne de macrobiologie", 2000, ""),
    ("710 02$aSociété normande de microbiologie", 2000, ""),
    ("710 02$aIRME", 2000, "tides"),
    ("710 02$aI.R.M.E.", 2000, "tides"),
    ("710 02$aIM", 2000, ""),
    ("710 02$aAER", 2000, ""),
    ("710 02$aIRME$cLyon", 2000, ""),
    ("710 02$aInstitut de recherche sur les marées et les estrans (IRME)", 2000, "tides"),
    ("710 02$aIRME - Institut de recherche sur les marées et les estrans", 2000, "tides"),
    ("710 02$aInstitut de recherche sur les marées et les estrans, UMR 7012", 2000, "tides"),
    ("710 02$aSBM", 2000, ""),
    ("110 2 $aBramblewick and Sons, Inc.", 2000, "firm"),
    # Places
    ("710 02$aBibliothèque municipale$cValmoire", 2000, "town-library"),
    ("710 02$aBibliothèque municipale de Valmoire", 2000, "town-library"),
    ("710 01$aValmoire$bBibliothèque municipale", 2000, "town-library"),
    ("710 02$aBibliothèque municipale$cBrennac", 2000, ""),
    ("710 02$aBibliothèque municipale$cFrance", 2000, ""),
    ("710 02$aBibliothèque municipale", 2000, ""),
    ("710 02$aLycée Aristide Vauquelin", 2000, ""),
    ("710 02$aMusée des carillons", 2000, "museum"),
    ("710 02$aMusée des carillons$cGenf", 2000, "museum"),
    ("710 02$aMusée des carillons$cSuisse", 2000, "museum"),
    ("710 02$aMusée des carillons$cLausanne", 2000, ""),
    ("710 02$aClub des planeurs de l'Ouest$cCanada", 2000, ""),
    ("710 02$aMinistère de la mer$cFrance", 2000, "ministry"),
    ("710 01$aMaroc$bMinistère de la mer", 2000, ""),
    ("710 02$aMinistère de la mer", 2000, ""),
    ("710 02$aCentre national de la recherche musicale et sociale", 2000, "cnrm"),
    ("710 01$aFrance$bAmbassade$cItalia", 2000, "embassy"),
    ("710 01$aFrance$bAmbassade$cEspagne", 2000, ""),
    ("710 01$aItalie$bAmbassade$cFrance", 2000, ""),
    ("710 01$aFrance$bAmbassade", 2000, ""),
    ("710 02$aUniversité de Brennac$bInstitut de technologie$cPlouzarec", 2000, "campus"),
    ("710 02$aUniversité de Brennac$cBrennac$bInstitut de technologie$cKarvenec", 2000, ""),
    ("710 02$aUniversité de Brennac$bInstitut de technologie", 2000, ""),
    ("710 02$aPhonothèque royale$cBelgique", 1980, ""),
    ("710 02$aClub des planeurs de l'Ouest$bLyon", 2000, ""),
    ("710 02$aMusée des carillons. Genf", 2000, "museum"),
    ("110 2 $aBramblewick & Sons (Musical group)", 2000, ""),
    ("710 02$aUMR 7012", 2000, "tides"),
    ("710 02$aUMR 7013", 2000, ""),
    ("710 01$aFrance", 2000, ""),
    ("110 2 $aQuenby College (Cambridge, Mass.)", 2000, "trinity"),
    ("110 2 $aQuenby College (Cambridge, GB)", 2000, "trinity-uk"),
    ("110 2 $aQuenby College (Cambridge)", 2000, ""),
    ("110 2 $aWexcombe Historical Society (Springfield, Mass.)", 2000, ""),
    ("110 2 $aWexcombe Historical Society (Springfield, Illinois)", 2000, "springs"),
    ("110 2 $aVerein fuer Glockenkunde (Cologne, Germany)", 2000, "gnd"),
    ("110 2 $aVerein für Glockenkunde e.V. (Köln)", 2000, "gnd"),
    ("110 2 $aQuenby Museum of Lanterns (Portland, Maine)", 2000, "lanterns"),
    ("110 2 $aQuenby Museum of Lanterns (Portland, Or.)", 2000, ""),
    ("110 1 $aNew York (State).$bOffice of Cable Ferries", 2000, "ferries"),
    ("110 1 $aNew York (N.Y.).$bOffice of Cable Ferries", 2000, ""),
    ("110 1 $aGenf (Kanton).$bService des digues Quenby", 2000, "dykes"),
    ("110 1 $aGenève (ville).$bService des digues Quenby", 2000, ""),
    ("710 02$aLaboratoire des écumes de Karvenec UMR-5123", 2000, "foam"),
    ("710 02$aLaboratoire des écumes de Karvenec (UMR 7456)", 2000, ""),
    # Qualifiers that differ, or that cannot be interpreted
    ("110 2 $aNational Institute of Kelp Drying (U.S.)", 2000, ""),
    ("110 2 $aQuenby Peat Institute (Ghana)", 2000, ""),
    ("110 2 $aQuenby Peat Institute (Zubrowia)", 2000, ""),
    ("110 2 $aQuenby Peat Institute (Zubrowia, Kenya)", 2000, "peat"),
    ("110 2 $aWexcombe Polytechnic", 2000, ""),
    ("110 2 $aWexcombe Polytechnic (ComUE)", 2000, "league"),
    ("110 2 $aPellucid (Chicago, Ill.)", 2000, ""),
    # A jurisdiction is established as a place.
    ("110 1 $aOstrander (N.Y.)", 2000, "hamlet"),
    ("110 1 $aOstranderville (N.Y.)", 2000, "hamlet"),
    ("110 1 $aOstrander (Ohio)", 2000, ""),
    ("110 1 $aOstrander (N.Y.).$bWater Board", 2000, ""),
    ("110 2 $aOstrander", 2000, "hamlet-band"),
    ("110 1 $aPellucid", 2000, ""),
    ("110 1 $aMorvane (Province)", 2000, "shire"),
    ("110 1 $aMorvane", 2000, ""),
    # Many rare words make up for a few that are dropped.
    ("110 2 $aCommission for Safeguarding Quenby Estuary Otters against Poaching", 2000, ""),
    ("110 2 $aCommission for Safeguarding Quenby Estuary Eels", 2000, "eels"),
    ("110 2 $aFriends of the Commission for Safeguarding Quenby Estuary Eels against Poaching", 2000, ""),
    ("110 2 $aCommission for Safeguarding Quenby Estuary Eels against Poaching Library", 2000, ""),
    ("110 2 $aQuenby Wexcombe Memorial University.$bFaculty of Social Sciences", 2000, ""),
    # A body named after a person is never that person.
    ("710 02$aFondation Ysolde Montgarrel", 2000, "foundation"),
    ("710 02$aYsolde Montgarrel", 2000, ""),
    ("710 02$aVauquelin, Aristide", 2000, ""),
    ("600  1$aMontgarrel$bYsolde", 2000, "ysolde"),
    # The year chooses among a body's authorities.
    ("710 02$aÉcole des mines de Karvenec", 1950, "old"),
    ("710 02$aÉcole des mines de Karvenec", 1985, "mid"),
    ("710 02$aÉcole des mines de Karvenec", 2020, "new"),
    ("710 02$aÉcole des mines de Karvenec", None, "old"),
    ("710 02$aÉcole des mines de Karvenec$c1920-1969", 1985, "old"),
    ("710 02$aKarvenec Tech", 1950, "old"),
    ("601 02$aÉcole des mines de Karvenec$xHistoire", 2020, "old"),
    ("710 02$aUniversité d'Orsenne", 1930, "first"),
    ("710 02$aUniversité d'Orsenne", 2021, "second"),
    ("710 02$aUniversité d'Orsenne", 1990, ""),
    ("710 02$aUniversité d'Orsenne", None, ""),
    ("710 02$aUniversité d'Orsenne$c2018-", None, "second"),
    ("710 02$aUniversité Orsenne-Nord", 2021, "second"),
    ("601 02$aUniversité d'Orsenne", 1990, "first"),
    ("710 02$aSociété des bains de Plouzarec", 1936, "closed"),
    ("710 02$aSociété des bains de Plouzarec", 2005, ""),
    ("710 02$aSociété des bains de Plouzarec", 1850, ""),
    ("710 02$aSociété des bains de Plouzarec$c1990-....", 1995, ""),
    ("710 02$aSociété des bains de Plouzarec$c1900-1950", 1930, ""),
    ("110 1 $aUnited States.$bBureau of Lighthouses.", 1925, "bureau"),
    ("110 1 $aUnited States.$bBureau of Lighthouses.", 1960, "guard"),
    # Identifiers
    ("110 2 $aCampanology Unit$1https://ror.org/05abcde12", 2000, "bells"),
    ("110 2 $aWexcombe Bell Institute$1https://ror.org/03vwxyz45", 2000, ""),
    ("110 2 $aWexcombe Bell Institute$0(isni)0000000123456797", 2000, "ringers"),
    # Meetings
    ("710 12$aCongrès international de campanologie$d3$f1977$eWien", 1979, "third"),
    ("710 12$aCongrès international de campanologie$f1981", 1981, "fourth"),
    ("710 12$aIVe Congrès international de campanologie", 1983, "fourth"),
    ("710 02$aCongrès international de campanologie (4 ; 1981 ; Lyon)", 1983, "fourth"),
    ("710 12$aCongrès international de campanologie$d5$f1985$eLyon", 1985, ""),
    ("710 12$aCongrès international de campanologie$d4$f1977", 1985, ""),
    ("710 12$aCongrès international de campanologie$eLyon", 1990, ""),
    ("601 12$aCongrès international de campanologie", 1990, "series"),
    ("710 12$aColloque sur les moulins à marée$f1995", 1997, "once"),
    ("710 12$aColloque sur les moulins à marée$f1995$eValmoire", 1997, ""),
    ("710 12$aColloque sur les moulins à marée", 2010, ""),
    ("111 2 $aInternational Conference on Bellfounding$n(12th :$d2004 :$cLeeds)", 2005, "icb-12"),
    ("111 2 $a13th International Conference on Bellfounding.", 2006, "icb-13"),
    ("111 2 $aInternational Conference on Bellfounding$n(14th :$d2008 :$cLeeds, England)", 2008, ""),
    ("111 2 $aInternational Conference on Bellfounding and Casting$d(2004)", 2004, ""),
    # Families
    ("720   $aKerguz$cfamille", 2000, "kerguz"),
    ("602   $aKerguz (famille de)$xArchives", 2000, "kerguz"),
    ("602   $aRoyaumier$cfamille$dBerry", 2000, "roy-berry"),
    ("602   $aRoyaumier$cfamille", 2000, ""),
    ("710 02$aKerguz", 2000, ""),
    ("100 3 $aBlackthorne (Family :$d1800-1950)", 2000, "thorne"),
    ("100 3 $aBlackthorn family.", 2000, "thorne"),
    ("100 3 $aBlackthorns family.", 2000, ""),
    # The people who go with a body
    ("710 02$aTambours de brume", 2000, ""),
    ("710 02$aTambours de brume|700  1$aTessandier$bPénélope", 2000, "band"),
]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    library = Library(tmp_path_factory.mktemp("bodies"))
    for authorities in UNIMARC, MARC21:
        library.load(*(authority(identifier, *fields) for identifier, fields in authorities.items()))
    for make in unimarc, marc21:
        cases = [(number, *case) for number, case in enumerate(CASES) if case[0].startswith("1") == (make is marc21)]
        library.catalogue.link(
            library.file(*(make(number, year, *field.split("|")) for number, field, year, _ in cases))
        )
    with library.catalogue as catalogue:
        yield {CASES[int(heading.record)]: heading for heading in catalogue.headings()}


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case[0]} in {case[1]}")
def test_a_heading(results, case):
    found = results[case]
    assert found.authority == case[2], [(each.authority, each.chance, each.values) for each in found.candidates[:2]]


def test_a_parent_or_a_part_is_impossible(results):
    classes = results["710 02$aUniversité de Valmoire$bFaculté de médecine", 2000, ""].classes()
    assert classes["impossible"] == ["univ"]
    assert "law" in results["710 02$aUniversité de Valmoire", 2000, "univ"].classes()["impossible"]


def test_a_split_leaves_both_successors_to_a_person(results):
    found = results["710 02$aUniversité d'Orsenne", 1990, ""]
    assert found.classes()["poor"] == ["north", "south"]
    assert found.classes()["impossible"] == ["second"]
