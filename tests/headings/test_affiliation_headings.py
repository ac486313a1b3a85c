"""An author's affiliation gives one heading for each organisation that it names."""

import pytest

from sudocad_rdf.text.affiliations import organisations_in


@pytest.mark.parametrize(
    "parts",
    [
        ["Dept. of Electr. Eng., Tarn Univ., Albi, France"],
        ["University of Tarn, Department of Physics, Albi"],
        ["Dept. of Physics, Tarn Univ., Albi", "Dept. of Optics, Institute of Lenses, Rodez, USA"],
        ["LOPA", "Université du Tarn", "CNRS, 81000 Albi"],
        ["Ministry of Education, Culture, Sports and Technology"],
        ["Tarn Science and Technology Institute"],
    ],
)
def test_an_affiliation_is_cut_before_each_organisation_and_its_departments(parts):
    assert list(organisations_in(", ".join(parts))) == parts


def test_and_separates_two_organisations():
    assert organisations_in("Tarn University and Institute of Lenses") == ("Tarn University", "Institute of Lenses")
