"""Bodies, meetings and subjects, such that each of their points and thresholds shows in a score."""

from tests.headings.made_up import authority, unimarc

BODIES = {
    "univ": ["210 02$aUniversité de Valmoire", "410 02$aUVM", "410 02$aUV"],
    "law": ["210 02$aUniversité de Valmoire$bFaculté de droit"],
    "library": ["210 02$aBibliothèque municipale$cValmoire"],
    "micro": ["210 02$aSociété bretonne de microbiologie", "500  1$aQuillebeuf$bOrlane"],
    "old": ["210 02$aÉcole des mines de Karvenec$c1920-1969", "510 02$3body-new$5b"],
    "new": ["210 02$aKarvenec Tech$c1970-...."],
    "baths": ["210 02$aSociété des bains de Plouzarec$c1880-1935"],
    "bells": ["210 12$aCongrès de campanologie$d3$f1977"],
    "tides": ["210 02$aInstitut des marées Quillebeuf$cNantes"],
    "eels": ["210 02$aComité de sauvegarde des anguilles de Plouzarec et Karvenec"],
    "swell": ["210 02$aAcadémie des houles de Lyon", "515   $aLyon"],
    "subject": ["200  1$aMontgarrel$bYsolde$f1901-1977"],
}
ASSOCIATES = ["610 0 $aEstrans", "610 0 $aGoémon", "700  1$aPenhoët$bAzilis", "701  1$aTrégarvan$bMaodez"]
CATALOGUE = [
    *(authority(f"body-{name}", *fields) for name, fields in BODIES.items()),
    *(unimarc(f"body-u{number}", 1990, "710 02$3body-univ$aValmoire-Université") for number in range(21)),
    *(unimarc(f"body-m{number}", 1990, *ASSOCIATES, "710 02$3body-micro$aStation de l'estran") for number in range(2)),
    authority("body-worker", "200  1$aKermarrec$bSoizic", "510 02$aKarvenec Tech"),
    unimarc("body-paper", 1985, "700  1$3body-worker$aKermarrec$bSoizic$pUniv. de Valmoire", title="Houles"),
    unimarc("body-s", 1990, "600  1$3body-subject$aMontgarrel$bYsolde"),
]
HEADINGS = {
    1990: [
        "$aUniversité de Valmoire",
        "$aUniversity of Valmoire",
        "$aValmoire-Université",
        "$aUVM",
        "$aUV",
        "$aUniversité de Valmoire$bFaculté de droit",
        "$aUniversité de Brennac$bFaculté de droit",
        "$aFaculté de droit",
        "$aBibliothèque municipale de Valmoire",
        "$aBibliothèque municipale$cBrennac",
        "$aSociété bretonne de microbiolgie$cBrennac",
        "$aAcadémie de Brennac$bSociété bretonne de microbiologie",
        "$aSociété bretonne de botanique",
        "$aStation de l'estran",
        "$aÉcole des mines de Karvenec",
        "$aSociété des bains de Plouzarec",
        "$aSociété des bains de Plouzarec$c1881-1935",
        "$aSociété des bains de Plouzarec$c1882-1935",
        "$aSociété des bains de Plouzarec$c1980-....",
        "$aCongrès de campanologie$d3",
        "$aCongrès de campanologie$d4",
        "$aCongrès de campanologie",
        "$aComité de sauvegarde des anguilles de Plouzarec",
        "$aInstitut des marées Quillebeuf$cIFREM",
    ],
    1936: ["$aSociété des bains de Plouzarec"],
    1850: ["$aSociété des bains de Plouzarec"],
}
AFFILIATIONS = [
    "Inst. des marées Quillebeuf, Nantes",
    "Quillebeuf Institut des marées, France",
    "Institut Quillebeuf, Brennac",
    "Institut des grandes marées Quillebeuf",
    "Institut des marées Quillebeuf Penhoët",
    "Département de physique Institut des marées Quillebeuf",
    "Institut des marées Quillebeuf Bibliothèque",
    "Institut des marées, Quillebeuf",
    "Institut des marées, Brennac, Quillebeuf",
    "Laboratoire Penhoët, Karvenec Tech",
    "Bibliothèque municipale de Valmoire",
    "UVM",
    "Inst. des marées",
    "Académie des houles de Lyon",
]
INCOMING = [
    unimarc("body-affiliations", 1990, "700  1$aKermarrec$bSoizic" + "".join(f"$p{each}" for each in AFFILIATIONS)),
    *(unimarc(f"body-{year}", year, *(f"712 02{name}" for name in names)) for year, names in HEADINGS.items()),
    unimarc("body-associates", 1990, *ASSOCIATES, "710 02$aSociété bretonne de microbiologie"),
    unimarc("body-workplace", 1960, "700  1$aKermarrec$bSoizic$pÉcole des mines de Karvenec"),
    unimarc("body-affiliated", 1986, "700  1$aKermarrec$bSoizic$pUniversité de Valmoire, France"),
    unimarc("body-member", 1990, "700  1$aQuillebeuf$bOrlane", "710 02$aSociété bretonne de microbiologie"),
    unimarc("body-memoir", 1970, "600  1$aMontgarrel$bYsolde", "700  1$3body-subject$aMontgarrel$bYsolde"),
    unimarc("body-early", 1890, "600  1$aMontgarrel$bYsolde"),
]
