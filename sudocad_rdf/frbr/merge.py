"""Adds a reading to the collection. An entity is named by the hash of its normalised key, so equal ones are one."""

from collections.abc import Iterator, Mapping

from sudocad_rdf.frbr import roles
from sudocad_rdf.frbr.concordance import Concordance
from sudocad_rdf.frbr.model import Collection, Entity, entity_id, link
from sudocad_rdf.frbr.reading import Agent, Cited, Credit, Part, Reading
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.text.titles import is_recurring, work_key

CATALOGUE = "catalogue"


class Merge:
    """Merges one record's entities into the collection. Each counts once in `before_merging` for this record."""

    def __init__(
        self,
        collection: Collection,
        concordance: Concordance,
        work_ids: Mapping[Part | Cited, str],
        reading: Reading,
    ) -> None:
        self._collection, self._concordance, self._reading = collection, concordance, reading
        self._work_ids = work_ids
        self._number = len(collection.records)
        self._counted: dict[str, Entity] = {}
        self._publisher, self._titles = reading.publisher_key, reading.title_keys
        self._agents: dict[Agent, Entity] = {}

    def run(self) -> None:
        reading, record = self._reading, self._reading.record
        self._collection.records.append(record)
        if not reading.parts:
            key: tuple[str, ...] = (record.iri,)
            record.entity = self._entity(
                "authorityRecord", key, record.identifier, reading.fields["authorityRecord"]
            ).id
            return
        self._agents = {agent: self._agent(agent) for agent in reading.agents}
        manifestation = self._manifestation()
        pairs = [self._part(part, manifestation) for part in reading.parts]
        work, expression = pairs[0]
        record.entity, record.expression = manifestation.id, expression.id
        record.work = work.id if reading.is_aggregate or len(pairs) == 1 else ""
        self._assign_fields(work, reading.fields["work"])
        self._assign_fields(expression, reading.fields["expression"])
        for component, _ in pairs[1:] if reading.is_aggregate else ():
            link(work, "hasPart", component)
        cited = {work_key(each.title): self._cite(work, each) for each in reading.cited}
        for entry in reading.entries:
            key = (work_key(entry.title), "|".join(reading.parts[0].creators) or manifestation.id)
            link(manifestation, "isAssociatedWith", self._entity("addedEntry", key, entry.title, entry.fields))
        for agent in reading.unplaced():
            for role in agent.roles or ("",):
                link(manifestation, "isAssociatedWith", self._agents[agent], role, agent.source)
        if self._collection.is_stored:
            record.merged = tuple(
                (node, entity.id) for node, entity in self._merged(manifestation, pairs, cited) if node
            )

    def _merged(
        self, manifestation: Entity, pairs: list[tuple[Entity, Entity]], cited: dict[str, Entity]
    ) -> Iterator[tuple[str, Entity]]:
        """Each node of the record, with the entity that it has become."""
        reading = self._reading
        yield from zip(reading.nodes, (manifestation, *reversed(pairs[0])), strict=True)
        yield from ((node, entity) for agent, entity in self._agents.items() for node in agent.nodes)
        held = {key: pair for part, pair in zip(reading.parts, pairs, strict=True) for key in part.keys}
        for node, title in reading.other_works:
            if "/work/" not in node:
                continue
            if work_key(title) in cited:
                yield node, cited[work_key(title)]
            elif work_key(title) in held:
                yield from zip(
                    (node, "/expression/".join(node.rsplit("/work/", 1))), held[work_key(title)], strict=True
                )

    def _entity(self, kind: str, key: tuple[str, ...], label: str, fields: tuple[int, ...] = ()) -> Entity:
        return self._entity_named(entity_id(kind, key), kind, label, fields)

    def _entity_named(self, id: str, kind: str, label: str, fields: tuple[int, ...]) -> Entity:
        entity = self._counted.get(id)
        if not entity:
            entity = self._counted[id] = self._collection.entity(id, kind, label)
            self._collection.before_merging[kind] += 1
        self._assign_fields(entity, fields)
        return entity

    def _assign_fields(self, entity: Entity, fields: tuple[int, ...]) -> None:
        if fields:
            entity.fields.append((self._number, fields))

    def _agent(self, agent: Agent) -> Entity:
        entity = self._entity(
            agent.kind, (self._concordance.identities.of(agent, self._titles),), agent.name, agent.fields
        )
        # A heading makes a better label than a name that was transcribed from a title page.
        if agent.fields and "," not in entity.label and "," in agent.name:
            entity.label = agent.name
        if agent.birth:
            entity.attributes.setdefault("birth", agent.birth)
        if agent.authority and not entity.same_as:
            entity.same_as = ((agent.authority, CATALOGUE),)
        return entity

    def _manifestation(self) -> Entity:
        reading = self._reading
        # With neither a date nor a publisher, equal titles do not show that two records describe one edition.
        # Nor do they for an editorial, of which a journal has several in a year.
        is_known = (reading.year or self._publisher) and not is_recurring(work_key(reading.title))
        imprint = (reading.year, self._publisher) if is_known else (reading.record.iri,)
        first = next((agent.key for agent in reading.agents), "")
        titles = work_key(reading.title), work_key(reading.subtitle)
        key = (*titles, first, reading.form, reading.languages, reading.issn, *imprint, *reading.imprint)
        manifestation = self._entity("manifestation", key, reading.title, reading.fields["manifestation"])
        for name in reading.publishers:
            if fold(name):
                link(manifestation, "isProducedBy", self._entity("corporateBody", (fold(name),), name), "publisher")
        return manifestation

    def _part(self, part: Part, manifestation: Entity) -> tuple[Entity, Entity]:
        reading = self._reading
        work = self._entity_named(self._work_ids[part], "work", part.name, part.fields)
        if part.work_title and not part.source:
            work.label = part.work_title
        revising = [each for each in part.credits if each.agent.key in part.revisers and each.role in roles.PRINCIPAL]
        realizers = [credit for credit in part.credits if credit.role in roles.OF_EXPRESSION] + revising
        expression = self._expression(work, part.title or part.name, reading.languages, reading.form, realizers)
        link(expression, "isRealizationOf", work, source=part.source)
        link(manifestation, "isEmbodimentOf", expression)
        if reading.is_translation and not part.is_collective:
            original = self._expression(work, part.name, reading.original_languages, "", [])
            link(original, "isRealizationOf", work)
            link(expression, "isTranslationOf", original)
        for agent, role, source in part.credits:
            if (agent, role, source) in realizers:
                link(expression, "isRealizedBy", self._agents[agent], role, source)
            elif role in roles.OF_WORK:
                link(work, "isCreatedBy", self._agents[agent], role, source)
            elif role not in roles.SUPPLEMENTS and role != roles.ANTECEDENT:
                relationship = "isProducedBy" if role in roles.OF_MANIFESTATION else "isAssociatedWith"
                link(manifestation, relationship, self._agents[agent], role, source)
        for title in dict.fromkeys(roles.SUPPLEMENTS.values()):
            if credits := [credit for credit in part.credits if roles.SUPPLEMENTS.get(credit.role) == title]:
                self._supplement(title, credits, work, manifestation)
        return work, expression

    def _expression(self, work: Entity, title: str, languages: str, form: str, realizers: list[Credit]) -> Entity:
        names = sorted({credit.agent.key for credit in realizers})
        expression = self._entity("expression", (work.id, work_key(title), languages, form, *names), title)
        if languages:
            expression.attributes["language"] = languages
        if form:
            expression.attributes["form"] = form
        return expression

    def _supplement(self, title: str, credits: list[Credit], main: Entity, manifestation: Entity) -> None:
        work = self._entity("work", (title, main.id, *sorted({credit.agent.key for credit in credits})), title)
        expression = self._entity("expression", (work.id,), title)
        link(work, "isSupplementTo", main)
        link(expression, "isRealizationOf", work)
        link(manifestation, "isEmbodimentOf", expression)
        for agent, role, source in credits:
            link(work, "isCreatedBy", self._agents[agent], role, source)

    def _cite(self, main: Entity, cited: Cited) -> Entity:
        id = self._work_ids.get(cited) or entity_id("work", ("source of", main.id))
        work = self._entity_named(id, "work", cited.title or "[Source work]", cited.fields)
        link(main, cited.relationship, work, source=cited.source)
        for author in cited.authors:
            role = next((role for role in author.roles if role in roles.PRINCIPAL), "author")
            link(work, "isCreatedBy", self._agents[author], role, cited.source or author.source)
        return work
