"""The functions that criterion queries may call: what SPARQL does badly."""

import math

from pyoxigraph import NamedNode

from sudocad_rdf.catalogue.working_base import Function
from sudocad_rdf.matching.evidence.sigma import Sigma
from sudocad_rdf.text.names import compare_family, compare_given
from sudocad_rdf.text.normalise import fold
from sudocad_rdf.vocabulary import LIAGE, Namespace

MATH = Namespace("http://www.w3.org/2005/xpath-functions/math#")


def _family(reading: str) -> str:
    return reading.partition(",")[0]


def _given(reading: str) -> str:
    return reading.partition(",")[2]


def functions(sigma: Sigma) -> dict[NamedNode, Function]:
    """Those on names take two values of `liage:reading`."""
    return {
        LIAGE.compareFamilyNames: lambda ours, theirs: int(compare_family(_family(ours), _family(theirs))),
        LIAGE.compareGivenNames: lambda ours, theirs: int(compare_given(_given(ours), _given(theirs))),
        LIAGE.sigma: sigma,
        LIAGE.fold: fold,
        MATH.exp: lambda power: math.exp(min(float(power), 500)),
        MATH.log: lambda number: math.log(float(number)),
    }
