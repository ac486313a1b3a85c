"""The RDF vocabularies that are read, and how the statements of each are gathered into records."""

from typing import NamedTuple

from sudocad_rdf.formats import ReadOptions


class Vocabulary(NamedTuple):
    """`format` names its mapper. The other texts are regular expressions.

    A record holds the statements about its subject and about every blank node that they lead to. The fields
    from `follows` to `whole` match the end of a property's IRI, and say what else it holds.
    """

    format: str
    roots: str  # The subject of a statement is a record if this matches its property and value in N-Triples.
    is_authority: bool = False
    subjects: str = ""  # The IRI of a record starts with this.
    follows: str = ""  # The values of these properties are copied whole.
    named: str = ""  # Only the names of these values are copied.
    backward: str = ""  # Whatever points to the record by one of these is copied, without its other links.
    embedded: str = ""  # The values of these properties are not records themselves,
    whole: str = ""  # unless they have one of these properties.
    unless: str = ""  # Like `roots`, but a subject that has such a statement is not a record.


_GND, _MADS = r"https?://d-nb\.info/standards/elementset/gnd#", r"http://www\.loc\.gov/mads/rdf/v1#"
_FOAF, _SCHEMA = r"http://xmlns\.com/foaf/0\.1/", r"https?://schema\.org/"
_SKOS = r"http://www\.w3\.org/2004/02/skos/core#"
_DC, _BIBO = r"http://purl\.org/dc/(?:terms|elements/1\.1)/", r"http://purl\.org/ontology/bibo/"
_CONTRIBUTORS = "author|creator|editor|translator|illustrator|director|composer|contributor"
_ORGANISATIONS = r"(?:\w*Organi[sz]ation|CollegeOrUniversity|Corporation|Library|Museum|NGO|MusicGroup|Group)"

# A file is read in the first of these in which it has a record. Documents describe their authors too, and so the
# vocabularies of documents stand before that of agents in general.
VOCABULARIES = (
    Vocabulary(
        "gnd",
        rf"<{_GND}(?:gndIdentifier|preferredNameForThe\w+)> ",
        is_authority=True,
        subjects=r"https?://d-nb\.info/gnd/",
        follows="preferredNameEntityForThePerson|variantNameEntityForThePerson",
        named="professionOrOccupation|affiliation|fieldOfStudy|fieldOfActivity|placeOf(?:Business|ConferenceOrEvent)"
        r"|(?:preceding|succeeding|hierarchicalSuperiorOfThe)(?:CorporateBody|ConferenceOrEvent)",
    ),
    Vocabulary(
        "idref",
        rf"<{_SKOS}prefLabel> ",
        is_authority=True,
        subjects=r"https?://www\.idref\.fr/\d{8}[\dX]/id>",
        follows="event|birth|death",
        named="hasMembership|memberOf|affiliation|subOrganizationOf|unitOf",
        backward=r"primaryTopic|relators/\w+",
    ),
    Vocabulary(
        "bibframe",
        r" <http://id\.loc\.gov/ontologies/bibframe/(?:instanceOf|contribution)> [<_]",
        follows="instanceOf|hasInstance|contribution|agent|title|provisionActivity|identifiedBy|subject|classification"
        "|partOf|hasSeries|relation|associatedResource|dissertation|affiliation",
        named="grantingInstitution",
        embedded=r"instanceOf|subject|associatedResource|related\w+|partOf|hasPart|hasSeries|expressionOf|translationOf",
    ),
    Vocabulary(
        "mads",
        rf"#type> <{_MADS}(?:Authority|DeprecatedAuthority)>",
        is_authority=True,
        follows="identifiesRWO|hasVariant|hasSource|hasAffiliation",
        named="occupation|fieldOfActivity|organization|associatedLocale|has(?:Earlier|Later)EstablishedForm",
        # A record repeats the class and the heading of each authority that it cites.
        embedded=r"has\w+(?:Authority|EstablishedForm)|see|use(?:Instead|For)|occupation|fieldOfActivity|organization"
        r"|associated\w+|\w+Place|gender|first",
        whole="adminMetadata|isMemberOfMADSScheme|identifiesRWO",
    ),
    Vocabulary(
        "schema_org",
        rf" <{_SCHEMA}(?:{_CONTRIBUTORS})> [<_\"]",
        follows=f"{_CONTRIBUTORS}|affiliation|isPartOf|identifier|about",
        named="publisher|inLanguage|keywords",
        embedded="citation|review|comment|isPartOf",
        whole="datePublished",
        unless=rf"#type> <{_SCHEMA}(?:\w*Role|WebSite|ProfilePage|DataCatalog)>",
    ),
    Vocabulary(
        "dcterms",
        rf" <(?:{_DC}(?:creator|contributor)|{_BIBO}(?:authorList|editor(?:List)?)"
        rf"|http://id\.loc\.gov/vocabulary/relators/\w+)> [<_\"]|#type> <{_BIBO}(?:Book|\w*Article|Thesis|Chapter)>",
        follows=rf"{_CONTRIBUTORS}|maker|\w+List|relators/\w+|_\d+|affiliation|isPartOf|subject",
        named="publisher",
        embedded="isPartOf",
        whole="creator|contributor|authorList|editorList|editor",
        # A thesaurus, a dump, and the record about a document or a person all have their creators too.
        unless=rf" <{_FOAF}primaryTopic> |#type> <(?:{_SKOS}\w+|\S*(?:#Ontology|void#Dataset|Person|Organization))>",
    ),
    Vocabulary(
        "agents",
        rf"#type> <(?:(?:{_FOAF}|{_SCHEMA}|http://www\.w3\.org/ns/org#)(?:Person|{_ORGANISATIONS})|{_SKOS}Concept)>",
        is_authority=True,
        follows="focus|address",
        named="affiliation|worksFor|memberOf|alumniOf|hasOccupation|knowsAbout|topic_interest|made|publications"
        "|parentOrganization|subOrganizationOf|location|based_near",
        backward="author|creator|maker",
        embedded="focus",
    ),
)


def vocabularies_for(options: ReadOptions) -> list[Vocabulary]:
    """Those that the user's options leave."""
    allowed = [each for each in VOCABULARIES if options.format in (None, each.format)]
    return [each for each in allowed if each.is_authority or not options.as_authorities]
