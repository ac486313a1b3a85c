"""The one template environment, for the service's pages and for the reports that are written to disk."""

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sudocad_rdf.reports.addresses import idref_search, web_address
from sudocad_rdf.reports.expected_errors import outlook_text
from sudocad_rdf.text.iris import identifier_of, is_provisional
from sudocad_rdf.wording import Words

if TYPE_CHECKING:
    from jinja2 import Environment

TEMPLATES = Path(__file__).with_name("templates")


@cache
def _environment() -> "Environment":
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters |= {"identifier": identifier_of, "address": web_address, "idref_search": idref_search}
    environment.filters["outlook"] = outlook_text
    environment.tests["provisional"] = is_provisional
    return environment


def rendered(template: str, words: Words, **values: Any) -> str:
    """The template also gets `t`, its words, and `lang`. The filter `identifier` shortens an IRI."""
    return _environment().get_template(template).render(t=words, lang=words.language, **values)
