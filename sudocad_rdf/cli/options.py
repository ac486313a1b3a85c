"""The options that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

_FILES = Argument(metavar="FILE...", help="Files or folders of records. Formats are detected.", show_default=False)
Files = Annotated[list[Path], _FILES]
AnyFiles = Annotated[list[Path] | None, _FILES]
StoreFolder = Annotated[Path, Option("--store", metavar="DIR", help="The store's folder.", show_default=False)]
OutFolder = Annotated[Path, Option("--out", metavar="DIR", help="Where the reports go.", show_default=False)]
Rules = Annotated[
    str | None, Option("--rules", metavar="NAME|FILE", help="extended (the default), sudocad-2012, or a Turtle file.")
]
Policy = Annotated[
    str | None,
    Option(
        "--policy",
        metavar="NAME",
        help="cautious, balanced, bold, AL1-4, 14G1-4 or 14G2H. Each rule set has a default.",
    ),
]
Model = Annotated[
    str | None, Option("--model", metavar="shipped|FILE", help="The points to use. Default: those fitted to the store.")
]
MaxError = Annotated[
    str | None,
    Option(
        "--max-error", metavar="SHARE", help="Link all that keeps the expected share of wrong links under, say, 1%."
    ),
]
Criteria = Annotated[
    list[Path] | None,
    Option("--criterion", metavar="FILE", help="A query to run in place of the criterion's of the same name."),
]
SigmaFile = Annotated[
    Path | None, Option("--sigma", metavar="FILE", help="Your own similarities between domains (CSV).")
]
Language = Annotated[
    Literal["en", "fr"] | None, Option("--language", help="The language of the reports. Default: the locale's.")
]
Port = Annotated[int, Option("--port", metavar="N", min=0, max=65535, help="0 takes any free port.")]
Jobs = Annotated[int | None, Option("--jobs", metavar="N", min=1, help="Processes to use. Default: one for each core.")]
Scheduler = Annotated[str | None, Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler.")]
Base = Annotated[str | None, Option("--base", metavar="IRI", help="The base IRI of the records' catalogue.")]
IdField = Annotated[
    str | None,
    Option("--id-field", metavar="FIELD", help="The field that identifies a record, such as 999c. The store keeps it."),
]
InputFormat = Annotated[
    str | None, Option("--input-format", metavar="NAME", help="Force a format, such as marc21_bibliographic.")
]
Encoding = Annotated[
    str | None, Option("--encoding", metavar="NAME", help="Force an encoding, such as iso5426 or marc8.")
]
Living = Annotated[bool, Option("--living", help="The people named are alive, so the dead are ruled out.")]
LinkSubfield = Annotated[
    str | None, Option("--link-subfield", metavar="CODE", help="The subfield to write links in, such as 9 for Koha.")
]
LinkForm = Annotated[
    Literal["number", "agency", "uri"] | None,
    Option("--link-form", help="How links are written. Default: agency in MARC 21, and number elsewhere."),
]
Identifiers = Annotated[
    str | None,
    Option("--identifiers", metavar="KINDS", help="Add each linked authority's identifiers, such as orcid,isni."),
]
UpdateHeadings = Annotated[
    bool, Option("--update-headings", help="Rewrite each linked heading that differs from its authority's.")
]
Strict = Annotated[bool, Option("--strict", help="Fail on a damaged record, instead of warning.")]
Mappers = Annotated[list[Path] | None, Option("--mapper", metavar="FILE", help="Your own mapper (.py or .rq).")]
Journals = Annotated[Path | None, Option("--journals", metavar="FILE", help="Your own domains of journals (CSV).")]
Provisional = Annotated[
    bool, Option("--provisional", help="Also write the provisional numbers of drafted authorities into records.")
]
Only = Annotated[
    str | None,
    Option("--only", metavar="persons", help="Leave out bodies, families, and names as subjects or in series."),
]
Creator = Annotated[
    str | None, Option("--creator", metavar="NAME|IRI", help="Who publishes the linked data, such as your library.")
]
Licence = Annotated[str | None, Option("--licence", "--license", metavar="IRI", help="The licence of the linked data.")]
PublishBase = Annotated[
    str | None,
    Option("--publish-base", metavar="IRI", help="Publish the nodes that the store has named under this base."),
]
