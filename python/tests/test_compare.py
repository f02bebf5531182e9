"""Another code's numbers, the units of the circle, and solutions by any quantity."""

import pickle
from decimal import Decimal
from fractions import Fraction

import astropy.units
import flint
import mpmath
import numpy as np
import pandas
import pytest

import blackstring

pytestmark = pytest.mark.filterwarnings("ignore:read [0-9]+ rows?")


def test_a_file_a_frame_and_a_mapping_are_judged_alike(string, tmp_path):
    names = ("mass", "tension", "temperature", "entropy")
    table = {name: [f"{string[name]:.7f}"] * 2 for name in names} | {"run": ["a", None]}
    table["entropy"][1] = str(Decimal(table["entropy"][1]) + Decimal("5e-7"))
    frame = pandas.DataFrame(table).astype(dict.fromkeys(names, float))
    frame.to_csv(tmp_path / "mine.csv")
    for source in (table, frame, tmp_path / "mine.csv"):
        found = blackstring.compare(source, 6)
        assert "run" in found.unchecked
        assert [(row.line, row.passed, row.suspect) for row in found.rows] == [
            (2, True, None),
            (3, False, "entropy"),
        ]
        assert not found and found.rows[0] and found.rows[0].digits.mass >= 7
    assert blackstring.compare(frame, 6, require_digits=5, family="string").passed
    assert blackstring.compare({name: [string[name]] for name in names}, 6).passed


def test_a_named_index_is_a_column_and_no_column_of_numbers_goes_unchecked():
    frame = pandas.DataFrame({"lambda": [2], "mass": [1.76547334], "temperature": [0.81129567]})
    assert blackstring.compare(frame.drop(columns="lambda"), 6)
    for indexed in (frame.set_index("lambda"), frame.set_index(["lambda", "mass"])):
        assert blackstring.compare(indexed, 6).rows[0].suspect == "lambda"
    frame["lambda"], frame["N, fine"] = 1, 40
    with pytest.raises(blackstring.BadInput, match="--ignore"):
        blackstring.compare(frame, 6)
    assert blackstring.compare(frame, 6, ignore=["N, fine"])


def test_a_verdict_against_is_false_and_a_number_keeps_its_error():
    wrong, right = (blackstring.certify(5, claim=claim) for claim in ("7.19", "7.17"))
    assert not wrong and not wrong.claim and right and right.claim and blackstring.certify(5)
    assert not blackstring.certify(5, claim=Fraction(36, 5)) and not blackstring.certify(5, claim=7)
    for ball in (flint.arb("7.17 +/- 0.01"), mpmath.iv.mpf([7.16, 7.18])):
        with pytest.raises(TypeError, match="radius"):
            blackstring.certify(5, claim=ball)
        with pytest.raises(TypeError, match="radius"):
            blackstring.compare({"lambda": [1], "mass": [ball]}, 6)
    assert blackstring.certify(5, claim=str(flint.arb("7.17 +/- 0.005")))
    stable = blackstring.modes(blackstring.solve(5, beta_c=0.5, digits=4), digits=2).stable
    with pytest.raises(TypeError, match="fixed_mass"):
        bool(stable)


def test_a_saved_branch_judges_its_own_table(tmp_path):
    run = blackstring.branch(6, to_lambda=0.3, digits=4, out=tmp_path / "run", units="circle")
    assert run.table()["tension"][0] == pytest.approx(1 / 3)
    assert blackstring.compare(run.table(exact=True), 6, branch=run, units="circle").passed
    assert not blackstring.compare(run.table(exact=True), 6, branch=[tmp_path / "run"]).passed


@pytest.mark.parametrize(
    ("table", "error", "cause"),
    [
        ({"mass": [1.2, np.nan], "n": [0.3, 0.3]}, blackstring.BadInput, "line 3"),
        ({"mass": [None], "n": [0.3]}, blackstring.BadInput, "line 2"),
        ({"mass": [1.2, ""], "n": [0.3, ""]}, blackstring.BadInput, "line 3"),
        ({"mass": [], "n": []}, blackstring.BadInput, "no row"),
        ({"mass": [1.2], "n": []}, blackstring.BadInput, "length"),
        ({"M/L^2": [0.1], "n": [0.3]}, blackstring.BadInput, "does not fit D = 6"),
        ({"mass": [1.2] * astropy.units.kg, "n": [0.3]}, TypeError, "Quantity"),
        ([[1.2, 0.3]], TypeError, "list"),
    ],
)
def test_a_table_that_cannot_be_judged_is_refused(table, error, cause):
    with pytest.raises(error, match=cause):
        blackstring.compare(table, 6)


def test_units_of_the_circle_go_in_and_come_out(string, tmp_path):
    options = {"units": "circle", "digits": 8}
    circle = blackstring.solve(6, beta_c="0.5", out=tmp_path / "s.json", **options)
    assert float(circle.mass) == pytest.approx(float(string.mass) * 0.04804933)
    assert circle.units == "circle" and pickle.loads(pickle.dumps(circle)) == circle
    assert float(blackstring.load(tmp_path / "s.json").mass) == pytest.approx(float(string.mass))
    back = blackstring.solve(6, entropy=circle.entropy.value, **options)
    assert float(back.beta_c) == pytest.approx(0.5)
    assert float(blackstring.merger(6, **options).tension) == pytest.approx(0.58551942 / 3)


def test_a_crossing_is_chosen_and_the_others_are_mentioned():
    with pytest.warns(UserWarning, match="2 strings have the mass 1.7"):
        first, second = (blackstring.solve(5, mass=1.7, crossing=n, digits=4) for n in (None, 2))
    assert first.lam.value < Decimal("4.05") < second.lam.value
    with pytest.raises(blackstring.BadInput, match="at most 2"):
        blackstring.solve(5, mass=1.7, crossing=3)
    hole = blackstring.solve(6, family="hole", temperature=1, digits=4)
    assert float(hole.temperature) == pytest.approx(1, 1e-4)
