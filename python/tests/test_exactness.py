"""An argument is taken exactly, or refused with the name of its type."""

import decimal
import pickle
import shutil
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import astropy.units
import gmpy2
import mpmath
import numpy as np
import pandas
import pytest
import sympy

import blackstring

DATA = Path(__file__).resolve().parents[2] / "tests" / "data"
# 4/3 to 160 bits, which no float, and no text of 15 digits, equals.
LONG = Fraction(4 * 2**158 // 3, 2**158)


def asked(lam):
    return Fraction(blackstring.solve(5, lam=lam, digits=2).target.lam)


def test_wide_numbers_keep_every_bit():
    with mpmath.workdps(60):
        mpf = mpmath.mpf(LONG.numerator) / LONG.denominator
    rational = sympy.Rational(LONG.numerator, LONG.denominator)
    mpq = gmpy2.mpq(LONG.numerator, LONG.denominator)
    for lam in [mpf, LONG, rational, sympy.Float(rational, 60), mpq, gmpy2.mpfr(mpq, 200)]:
        assert asked(lam) == LONG, type(lam)
    longdouble = np.longdouble(4) / 3
    assert asked(longdouble) == Fraction(*longdouble.as_integer_ratio())
    assert [asked(zero) for zero in (mpmath.mpf(0), gmpy2.mpfr(0), sympy.Float(0))] == [0] * 3


def test_numpy_s_way_of_printing_has_no_effect():
    with np.printoptions(legacy="1.13"):
        assert asked(np.float64(4) / 3) == Fraction(repr(4 / 3))
        assert asked(np.float32(4) / 3) == Fraction("1.3333334")


@pytest.mark.parametrize(
    "lam",
    [
        Fraction(4, 3),
        mpmath.pi,
        sympy.pi,
        mpmath.mpf("inf"),
        mpmath.mpf("nan"),
        gmpy2.mpfr("inf"),
        gmpy2.mpfr("nan"),
        mpmath.mpf("1e-100000000"),
        np.longdouble("nan"),
        np.timedelta64(1),
        1.5 * astropy.units.km,
        True,
        1j,
    ],
)
def test_what_has_no_exact_decimal_is_refused_by_name(lam):
    with pytest.raises((TypeError, blackstring.BadInput), match=type(lam).__name__):
        asked(lam)


def test_no_coordinate_passes_through_an_array_of_floats(string):
    def a(z):
        return string.evaluate(1.5, z)[0].tolist()

    far, third = 10**17 + 1, a("1/3")
    assert a(str(far)) != a(float(far))
    assert a([far, 0.5]) == a(pandas.Series([far, 0.5], dtype=object)) == a([str(far), "0.5"])
    assert a(np.array([far])) == a([str(far)])
    assert a([[Fraction(1, 3)], np.array([0.3], np.float32)]) == [[third], [a(0.3)]]
    assert a(np.array([0.3], ">f8")) == a(np.ma.array([0.3])) == [a(0.3)]


@pytest.mark.parametrize(
    ("r", "name"),
    [
        (np.ma.array([1.5, 2], mask=[0, 1]), "MaskedArray"),
        ([np.ma.array([1.5, 2], mask=[0, 1])], "MaskedArray"),
        ([1.5, 2] * astropy.units.km, "Quantity"),
        ([1.5 * astropy.units.km], "Quantity"),
        (np.array([True]), "bool"),
        (np.array([2 + 0j]), "complex"),
    ],
)
def test_a_mask_or_a_unit_is_not_dropped(string, r, name):
    with pytest.raises(TypeError, match=name):
        string.evaluate(r, 0)


def test_a_saved_branch_is_a_sequence_that_stays_with_its_folder(tmp_path, monkeypatch):
    shutil.copytree(DATA / "branch-v1", tmp_path / "one" / "run")
    shutil.copytree(DATA / "holes-v2", tmp_path / "other" / "run")
    monkeypatch.chdir(tmp_path / "one")
    branch = blackstring.load("run")
    monkeypatch.chdir(tmp_path / "other")
    points = list(branch)
    assert [point.family for point in points] == ["string"] * 3 and len(branch) == 3
    assert list(branch) == points == list(pickle.loads(pickle.dumps(branch)))
    assert branch[-1] == points[2] and branch[1:] == points[1:]
    assert next(branch) == points[0] and list(branch) == points[1:] and list(branch) == points
    with pytest.raises(IndexError, match="3 points"):
        branch[3]
    shutil.copy(tmp_path / "one/run/point-0001.json", tmp_path / "one/run/point-0002.json")
    with pytest.raises(blackstring.BadInput, match="has changed"):
        branch[2]


def test_a_computed_branch_gives_all_its_points_again():
    branch = blackstring.branch(6, to_lambda=0.2, digits=2, progress=lambda *_: None)
    points = list(branch)
    assert len(points) == len(branch) > 2 and branch[1] == points[1]
    assert list(branch) == points == list(pickle.loads(pickle.dumps(branch)))
    assert branch[::-2] == points[::-2]


@pytest.mark.parametrize(("flag", "family"), [("00", "strings"), ("01", "holes")])
def test_an_older_pickle_of_a_computed_branch_still_loads(flag, family):
    older = (
        "cblackstring._branch\nComputedBranch\n(ccopy_reg\n_reconstructor\n"
        "(cblackstring._branch\nRequest\nc__builtin__\nobject\nNtR"
        f"(dVis_hole\nI{flag}\nsVdim\nI6\nsVend\nV0.7\nsVoptions\n(dVdigits\nI2\nssbtR."
    )
    assert repr(pickle.loads(older.encode())) == f"<branch of {family}, with 0 points so far>"


def test_a_listener_that_changes_the_directory_moves_no_file(tmp_path, monkeypatch):
    (tmp_path / "other").mkdir()
    monkeypatch.chdir(tmp_path)
    blackstring.solve(
        5, lam=1, digits=2, out="s.json", progress=lambda *_: monkeypatch.chdir(tmp_path / "other")
    )
    assert (tmp_path / "s.json").exists()


def test_a_pickle_keeps_the_cross_check():
    verified = blackstring.verify(DATA / "solution-v1.json", cross_check=True)
    assert pickle.loads(pickle.dumps(verified)).cross_check == verified.cross_check


@pytest.mark.filterwarnings("ignore:read 1 row")
def test_the_caller_s_decimal_context_has_no_effect(string, tmp_path):
    (tmp_path / "points.csv").write_text("r,z\n1.5,0.25\n")

    def results():
        table = blackstring.eval(string, points=tmp_path / "points.csv", max_memory="1.5G")
        return table, f"{string.mass:.7f}", repr(string), asked(LONG), string.mass.floats()

    usual = results()
    traps = list(decimal.getcontext().traps)
    with decimal.localcontext(decimal.Context(2, decimal.ROUND_DOWN, -3, 3, traps=traps)):
        assert results() == usual


def test_an_estimate_formats_only_the_digits_that_it_has(string):
    mass = string.mass
    assert f"{mass:.6f} {mass:>9.2e} {mass:.3}" == "1.240735   1.24e+0 1.24"
    assert f"{mass}" == repr(mass)
    for spec in (".20f", ".20e", ".20g", ".20%"):
        with pytest.raises(blackstring.DigitsNotReached):
            format(mass, spec)
    for operation in (lambda: mass * 2, lambda: 2.0 / mass, lambda: -mass, lambda: mass < 2):
        with pytest.raises(TypeError, match=r"\.value, or float\(\)"):
            operation()
    assert abs(string.length.value - Decimal("4.9516154200735")) < 1e-10 > string.length.error
