"""The paper's enriched MARC: `$8` groups the fields of each work in a volume, and `$4` gives each name its role."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from sudocad_rdf.frbr.marc_fields import MAIN_ENTRIES, Field, meaning
from sudocad_rdf.frbr.model import Collection, Entity, Source
from sudocad_rdf.frbr.roles import SUPPLEMENTS
from sudocad_rdf.text.titles import work_key
from sudocad_rdf.vocabulary import local_name, role_codes

Credit = tuple[int, str, str, str]  # group, level (W or E), role and source


def enriched_records(collection: Collection) -> Iterator[list[Field]]:
    """The fields of each record, with subfields and fields added. Nothing is removed or moved."""
    entity_of_field: defaultdict[int, dict[int, Entity]] = defaultdict(dict)
    for entity in collection.entities.values():
        if entity.kind in ("person", "corporateBody", "work"):
            for number, positions in entity.fields:
                entity_of_field[number].update(dict.fromkeys(positions, entity))
    for number, record in enumerate(collection.records):
        yield (
            _EnrichedRecord(record, collection, entity_of_field.pop(number, {})).fields
            if record.expression
            else record.fields
        )


@cache
def _relator_codes(is_unimarc: bool) -> dict[str, list[str]]:
    codes = defaultdict(list)
    for code, role in role_codes("unimarcRelator" if is_unimarc else "marcRelator").items():
        codes[local_name(role.value)].append(code)
    return dict(codes)


@cache
def _all_relator_codes(is_unimarc: bool) -> frozenset[str]:
    return frozenset(code for codes in _relator_codes(is_unimarc).values() for code in codes)


class _EnrichedRecord:
    def __init__(self, record: Source, collection: Collection, entity_of_field: dict[int, Entity]) -> None:
        self._format, self._is_unimarc = record.format, record.format.startswith("unimarc")
        self.fields = record.fields
        self._new: list[Field] = []
        self._credits: defaultdict[Entity, list[Credit]] = defaultdict(list)
        self._manifestation = collection.entities[record.entity]
        expressions = sorted(self._manifestation.targets("isEmbodimentOf"), key=lambda e: e.id != record.expression)
        pairs = [(work, expression) for expression in expressions for work in expression.targets("isRealizationOf")]
        supplements = [work for work, _ in pairs if work.label in SUPPLEMENTS.values()]
        used = [value.partition("\\")[0].partition(".")[0] for f in self.fields for code, value in f[3] if code == "8"]
        first = 1 + max((int(value) for value in used if value.isdecimal() and len(value) < 4), default=0)
        for group, (work, expression) in enumerate((pair for pair in pairs if pair[0] not in supplements), first):
            self._group(group, work, expression, supplements, entity_of_field)
        for name, agent, role in self._manifestation.links:
            if role:
                self._credits[agent].append((0, "", role, self._manifestation.links[name, agent, role]))
        for position, entity in entity_of_field.items():
            if entity.kind != "work":
                self._add_roles(position, entity)
        for field in self._new:
            after = (rank for rank, other in enumerate(self.fields) if other[0] == "leader" or other[0] <= field[0])
            self.fields.insert(max(after, default=-1) + 1, field)

    def _group(
        self,
        group: int,
        work: Entity,
        expression: Entity,
        supplements: list[Entity],
        entity_of_field: dict[int, Entity],
    ) -> None:
        own = [supplement for supplement in supplements if work in supplement.targets("isSupplementTo")]
        for entity, level in ((work, "W"), (expression, "E"), *((supplement, "E") for supplement in own)):
            for (name, agent, role), source in entity.links.items():
                if name in ("isCreatedBy", "isRealizedBy"):
                    self._credits[agent].append((group, level, role, source))
        group_subfield = ("8", str(group))
        for position, entity in entity_of_field.items():
            if entity is work and meaning(self._format, self.fields[position][0]).element.endswith("Title"):
                self._extend(position, [group_subfield])
        if work.label:
            self._add_title(work.label, "W", group_subfield)
        if work_key(expression.label) != work_key(work.label):
            self._add_title(expression.label, "E", group_subfield)
        if source := expression.links.get(("isRealizationOf", work, ""), ""):
            self._note(f"work title of {expression.label}", source)

    def _add_title(self, title: str, level: str, group_subfield: tuple[str, str]) -> None:
        self._new.append(("540" if self._is_unimarc else "740", "", ("0", level), (("a", title), group_subfield)))

    def _add_roles(self, position: int, agent: Entity) -> None:
        tag, _, indicators, subfields = self.fields[position]
        credits = self._credits[agent]
        added = [("R" if self._is_unimarc else "1", iri) for iri, source in agent.same_as if source != "catalogue"]
        # A name and title entry belongs to that one work, whatever else the person contributed to the volume.
        if any(code == "t" for code, _ in subfields):
            title = work_key(next(value for code, value in subfields if code == "t"))
            groups = [field[3][1] for field in self._new if field[2][1] in "WE" and work_key(field[3][0][1]) == title]
            self._extend(position, groups)
            return
        for iri, source in agent.same_as:
            if source != "catalogue":
                self._note(f"{iri} for {agent.label}", source)
        stated = {value.strip().rpartition("/")[2] for code, value in subfields if code == "4"}
        is_main = tag in MAIN_ENTRIES["unimarc_bibliographic" if self._is_unimarc else "marc21_bibliographic"]
        has_term = not self._is_unimarc and any(code == "e" for code, _ in subfields)
        for role, source in {role: source for _, _, role, source in credits}.items():
            codes = _relator_codes(self._is_unimarc).get(role, [])
            if codes and stated.isdisjoint(_all_relator_codes(self._is_unimarc)):
                added.append(("4", codes[0]))
                if source or not (has_term or (is_main and role == "author")):
                    self._note(f"role {codes[0]} of {agent.label}", source or "another record of the same work")
        self._extend(position, added + [("8", str(group)) for group, _, _, _ in credits if group])
        if credits and credits[0][1] and indicators[1:] == (" ",) and not self._is_unimarc:
            self.fields[position] = (tag, "", (indicators[0], credits[0][1]), self.fields[position][3])

    def _extend(self, position: int, subfields: list[tuple[str, str]]) -> None:
        tag, text, indicators, known = self.fields[position]
        if indicators:
            new = tuple(dict.fromkeys(subfield for subfield in subfields if subfield not in known))
            self.fields[position] = tag, text, indicators, known + new

    def _note(self, what: str, source: str) -> None:
        """Add a note of where an addition came from: field 883 in MARC 21, and the cataloguer's note in UNIMARC."""
        field: Field = "830" if self._is_unimarc else "883", "", (" ", " "), (("a", f"SudocAD: {what}, from {source}"),)
        if field not in self._new:
            self._new.append(field)
