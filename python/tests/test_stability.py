"""Growth rates, their proofs, claims, and the modes of solutions."""

import pickle
from decimal import Decimal

import pytest

import blackstring as bs


def test_the_estimate_holds_the_proof_and_the_proof_survives_a_file(tmp_path):
    rate = bs.growth(6, k=1.2, digits=20).growth_rate
    proof = bs.certify(6, k="1.2", digits=25, out=tmp_path / "rate.json")
    assert proof.k == Decimal("1.2") and not proof.stable
    assert abs(proof.growth_rate.lower - rate.value) < rate.error
    assert bs.verify(tmp_path / "rate.json").growth_rate == proof.growth_rate
    with pytest.raises(bs.DigitsNotReached):
        bs.verify(proof, digits=40)


def test_a_short_wave_is_stable_and_the_fastest_is_drawn(tmp_path):
    assert bs.growth(5, length=7).stable and bs.certify(5, k=1).stable
    fastest = bs.growth(5.5, out=tmp_path)
    assert fastest.fastest_k.value < fastest.k_gl.value
    assert tmp_path / "profile.csv" in fastest.files
    with pytest.raises(bs.BadInput):
        bs.growth(5, k=1, length=7)


def test_a_false_claim_raises_nothing_and_is_kept_by_a_pickle():
    assert bs.certify(5, claim="7.1712728543704(1)").claim.holds
    false = pickle.loads(pickle.dumps(bs.certify(5, k=0.5, claim=0.08339)))
    assert (false.claim.holds, false.claim.correct_digits) == (False, 3)


def test_a_hole_below_the_greatest_mass_is_stable_in_isolation_only(tmp_path):
    hole = bs.solve(5, family="hole", axis=0.83, digits=6)
    found = bs.modes(hole, digits=6, out=tmp_path)
    assert (len(found.negative_modes), found.growth_rates) == (1, [])
    assert (found.stable.fixed_mass, found.stable.fixed_temperature) == (True, False)
    assert found.checks.gauge < Decimal("1e-6") and tmp_path / "modes.csv" in found.files
    with pytest.raises(bs.BadInput):
        bs.modes(bs.certify(5))


def test_a_mode_its_initial_data_and_a_band_come_as_numbers(tmp_path):
    string, points = bs.solve(5, lam=0, digits=6), tmp_path / "points.csv"
    points.write_text("r,z\n1,0\n2,1\n")
    with pytest.warns(UserWarning):
        table = bs.eval(string, points=points, mode="negative:1", digits=5)
    with pytest.warns(UserWarning):
        data = bs.growth(5, k=0.5, points=points)
    sphere = string.mode("negative:1", [1, 2], [0, 1], digits=5).value[6]
    assert sphere == pytest.approx([1, float(table["h_sphere"][1])], abs=1e-5)
    assert abs(data["delta_g_sphere"][0] - 2) <= data["delta_g_sphere_error"][0]
    band = bs.modes(string, bloch=[0.25], digits=6).bands[0]
    assert (len(band.negative_modes), len(band.growth_rates)) == (2, 2)
