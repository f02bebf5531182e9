"""Sequences, rounding, CSV, and tables whose rows have keys."""

import io
from decimal import Decimal

import numpy as np
import pandas
import pytest

import blackstring

pytestmark = pytest.mark.filterwarnings("ignore:read ")


def test_a_sequence_gives_rows_whose_csv_passes():
    found = blackstring.growth(range(5, 7), k=np.array([0.1, 0.5]), digits=8)
    assert [row.dim for row in found.rows] == [5, 5, 6, 6]
    assert found.rows[1].growth_rate == blackstring.growth(5, k=0.5, digits=8).growth_rate
    assert blackstring.compare(pandas.read_csv(io.StringIO(found.csv()), dtype=str))
    assert len(blackstring.solve(5, lam=[1], digits=3).rows) == 1
    for dims in ([], ["5,6"], "5,6"):
        with pytest.raises(blackstring.BadInput):
            blackstring.threshold(dims)


def test_rounded_numbers_are_decimals():
    found = blackstring.solve(6, beta_c=0.5, digits=6, round=True)
    assert (found.mass, found.checks.smarr) == (Decimal("1.24074"), Decimal("1e-4"))
    assert "precision" not in found
    assert blackstring.threshold(5, digits=3, round=True).csv() == "D,l_gl,k_gl\n5,7.17,0.876\n"


def test_claims_and_lengths():
    assert blackstring.certify(5, claim="k_gl=0.876").claim.of == "k_gl"
    assert not blackstring.certify([5, 6], claim="k_gl=0.876")
    assert not blackstring.certify(5, claim="7.171", require_digits=5)
    assert blackstring.certify(5, length=7).stable


def test_keyed_rows_have_signed_errors_and_an_order(tmp_path):
    table = {"N": [10, 20, 40], "k_c": ["0.88616040", "0.87866040", "0.87678540"]}
    found = blackstring.compare(table, 5, require_digits=3)
    assert found and found.convergence[0].order == 2
    assert float(found.rows[0].errors["k_c"]) == pytest.approx(0.01)
    string = blackstring.solve(6, lam=1, out=tmp_path / "string.json")
    profile = {"distance": [0], "radius": [f"{string.r_max:.8f}"]}
    assert blackstring.compare(profile, solution=tmp_path / "string.json")
