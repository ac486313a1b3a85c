"""The number that a library's system gives a MARC record, where that is not in field 001."""

from sudocad_rdf.formats import Node
from sudocad_rdf.text.normalise import clean

KOHA_FIELD = "999c"


def system_number(root: Node, id_field: str | None) -> str:
    """The value of `id_field`, such as `907a`, or with none Koha's 999 $c. Empty if the record does not have it.

    Other systems describe items in field 999, where $c is the number of a copy. Koha's field stands once, and holds
    only $c and $d.
    """
    if id_field == "001" or not root.children or root.children[0].name != "leader":
        return ""
    fields = list(root.all((id_field or KOHA_FIELD)[:3]))
    if id_field:
        code = id_field[3:]
        return next(filter(None, (clean(field.value(code) if code else field.text) for field in fields)), "")
    koha = [clean(field.value("c")) for field in fields if {part.name for part in field.children} <= {"c", "d"}]
    return koha[0] if len(koha) == 1 and koha[0].isdecimal() else ""
