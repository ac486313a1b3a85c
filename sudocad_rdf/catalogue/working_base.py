"""A working base: the small graph in memory on which the enrichment and criterion queries run."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache

import pyoxigraph
from pyoxigraph import Literal, NamedNode, Quad, RdfFormat

from sudocad_rdf.errors import InputError
from sudocad_rdf.vocabulary import PREFIXES
from sudocad_rdf.vocabulary.term_syntax import Value

Function = Callable[..., Value]
_PROLOGUE = "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in PREFIXES.items())


def _guarded(function: Function, faults: list[Exception]) -> Callable[..., Literal | None]:
    """Oxigraph turns an exception into an unbound value, which would pass for missing evidence."""

    @lru_cache(maxsize=100_000)
    def call(*terms: Literal | NamedNode) -> Literal | None:
        try:
            return Literal(function(*[term.value for term in terms]))
        except Exception as error:
            faults.append(error)
            return None

    return call


class WorkingBase:
    """Triples go in and out as text, which is several times quicker than making an object of each term."""

    def __init__(self, functions: Mapping[NamedNode, Function] | None = None) -> None:
        self.graph = pyoxigraph.Store()
        self._faults: list[Exception] = []
        self._functions = {name: _guarded(function, self._faults) for name, function in (functions or {}).items()}

    def add(self, turtle: Iterable[str]) -> None:
        """Add statements in Turtle, with the usual prefixes."""
        self.graph.load(_PROLOGUE + "\n".join(turtle), RdfFormat.TURTLE, lenient=True)

    def add_triples(self, triples: str) -> None:
        self.graph.load(triples, RdfFormat.N_TRIPLES, lenient=True)

    def remove(self, *predicates: NamedNode) -> None:
        for predicate in predicates:
            self.graph.update(f"DELETE WHERE {{ ?subject {predicate} ?object }}")

    def triples(self, predicates: Iterable[str] | None = None) -> str:
        """The N-Triples of some properties, which are written in brackets, or of the whole base."""
        quads: Iterable[Quad] = self.graph
        if predicates is not None:
            quads = (
                quad for iri in predicates for quad in self.graph.quads_for_pattern(None, NamedNode(iri[1:-1]), None)
            )
        return (pyoxigraph.serialize(quads, format=RdfFormat.N_QUADS) or b"").decode()

    def results(self, query: str, name: str) -> dict[str, list[tuple[str, str]]]:
        """The subjects and objects that a CONSTRUCT query gives for each property, as N-Triples writes them."""
        found: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
        for line in self.construct(query, name, keep=False).split("\n")[:-1]:
            subject, predicate, term = line.split(" ", 2)
            found[predicate].append((subject, term[:-2]))
        return found

    def construct(self, query: str, name: str, *, keep: bool = True) -> str:
        """Run a CONSTRUCT query. Its result comes back as N-Triples and, with `keep`, joins the base."""
        try:
            result = self.graph.query(query, prefixes=PREFIXES, custom_functions=self._functions)  # type: ignore[arg-type]
            if not isinstance(result, pyoxigraph.QueryTriples):
                raise InputError(f"{name}: not a CONSTRUCT query")
            triples = (result.serialize(format=RdfFormat.N_TRIPLES) or b"").decode()
            del result  # it must die in this thread, and Dask's profiler keeps frames in another
        except (SyntaxError, RuntimeError) as error:
            raise InputError(f"{name}: {' '.join(str(error).split())[:200]}") from error
        if self._faults:
            raise InputError(f"{name}: a function failed: {self._faults[0]}") from self._faults[0]
        if keep:
            self.add_triples(triples)
        return triples
