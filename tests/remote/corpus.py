"""A small IdRef and Sudoc. Every person, title and identifier here is made up."""

from xml.sax.saxutils import escape

from tests.formats.samples import BOOK, PERSON, collection, xml

SUBJECT = "     cx  j22     3  45  "
DELETED = "     dx  a22     3  45  "


def ppn(number):
    digits = f"{number:08d}"
    return digits + "0123456789X"[-sum(int(digit) * (9 - index) for index, digit in enumerate(digits)) % 11]


def name_subfields(name):
    family, _, given = escape(name).partition(", ")
    return f"$a{family}" + (f"$b{given}" if given else "")


def person(identifier, name, dates="", *others, leader=PERSON):
    heading = f"200  1{name_subfields(name)}" + (f"$f{dates}" if dates else "")
    return xml([f"001 {identifier}", f"003 http://www.idref.fr/{identifier}", heading, *others], leader)


def subject(identifier, label, domain):
    fields = [f"001 {identifier}", f"003 http://www.idref.fr/{identifier}", f"250   $a{label}", f"686   $a{domain}"]
    return xml(fields, SUBJECT)


def document(identifier, title, year, about, *authors):
    """An author is a name, or a name and a PPN."""
    fields = [f"001 {identifier}", *([f"003 http://www.sudoc.fr/{identifier}"] if identifier[0].isdigit() else [])]
    fields += [f"100   $a20200101d{year}    m  y0frey50      ba", "101 0 $afre", f"200 1 $a{title}"]
    fields += [f"606   $3{about}$a{LABELS[about]}$2rameau"] if about else []
    for rank, author in enumerate(authors):
        name, link = (author, "") if isinstance(author, str) else author
        fields.append(f"{701 if rank else 700}  1{f'$3{link}' if link else ''}{name_subfields(name)}$4070")
    return xml(fields, BOOK)


MONEY, LICHENS, ORGAN, PORTS = map(ppn, range(101, 105))
LABELS = {MONEY: "Monnaie", LICHENS: "Lichens", ORGAN: "Orgue", PORTS: "Ports"}
ECONOMIST, BOTANIST, ORGANIST, SILENT, JULES, KERVADOU, FEVRAULT, OBRANE = map(ppn, range(201, 209))
VALMORIN = "Valmorin, Jeanne"


def authorities():
    return {
        MONEY: subject(MONEY, "Monnaie", "330"),
        LICHENS: subject(LICHENS, "Lichens", "580"),
        ORGAN: subject(ORGAN, "Orgue", "780"),
        PORTS: subject(PORTS, "Ports", "900"),
        ECONOMIST: person(ECONOMIST, VALMORIN, "1948-...."),
        BOTANIST: person(BOTANIST, VALMORIN, "1961-...."),
        ORGANIST: person(ORGANIST, VALMORIN, "1871-1940"),
        SILENT: person(SILENT, "Valmorin, J."),
        JULES: person(JULES, "Valmorin, Jules", "1950-...."),
        KERVADOU: person(KERVADOU, "Kervadou, Théodore", "1955-....", "400  1$aQuervadoux$bThéodore"),
        FEVRAULT: person(FEVRAULT, "Le Fèvrault, Éloïse", "1970-...."),
        OBRANE: person(OBRANE, "O'Brane, Nuala", "1966-...."),
    }


def documents():
    economist, botanist, organist = ((VALMORIN, link) for link in (ECONOMIST, BOTANIST, ORGANIST))
    kervadou = ("Kervadou, Théodore", KERVADOU)
    rows = [
        ("La monnaie des campagnes", 1984, MONEY, economist),
        ("Caisses rurales et crédit mutuel", 1996, MONEY, economist, kervadou),
        ("Le crédit mutuel en question", 2012, MONEY, economist),
        ("Lichens des tourbières", 1990, LICHENS, botanist),
        ("Atlas des lichens des tourbières du Jura", 2018, LICHENS, botanist),
        ("Douze pièces pour orgue", 1905, ORGAN, organist),
        ("Ports de granit", 1999, PORTS, ("Valmorin, Jules", JULES)),
        ("Change et caisses rurales", 2010, MONEY, kervadou),
        ("Quais et môles", 2001, PORTS, ("Le Fèvrault, Éloïse", FEVRAULT)),
        ("Phares d'Irlande", 2003, PORTS, ("O'Brane, Nuala", OBRANE)),
        ("Monnaie des campagnes, vingt ans après", 2004, MONEY, VALMORIN),
    ]
    return {ppn(number): document(ppn(number), *row) for number, row in enumerate(rows, 301)}


def batch(*names):
    return collection(*(document(f"new-{rank}", "Quais", 2002, PORTS, name) for rank, name in enumerate(names, 1)))


INCOMING = collection(
    document("new-1", "Le crédit mutuel après les caisses rurales", 2008, MONEY, VALMORIN, "Kervadou, Théodore"),
    document("new-2", "Nouveaux lichens des tourbières du Jura", 2015, LICHENS, VALMORIN),
    document("new-3", "Mémoires", 2015, "", "Zyrianov, Oleg"),
    document("new-4", "Quais et môles de Bretagne", 2001, PORTS, "Le Fèvrault, Éloïse"),
)
LINKS = [ECONOMIST, KERVADOU, BOTANIST, "", FEVRAULT]
