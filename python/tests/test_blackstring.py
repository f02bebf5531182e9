"""The installed package, as a user calls it."""

import multiprocessing
import os
import pickle
import signal
import threading
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas
import pytest

import blackstring

DATA = Path(__file__).resolve().parents[2] / "tests" / "data"


def test_a_solution_has_decimals_and_a_readable_repr(string):
    assert abs(string.mass.value - Decimal("1.2407353580131")) <= string.mass.error < 1e-10
    assert float(string.mass) == pytest.approx(1.240735358)
    assert string.checks.smarr < Decimal("1e-10") and string.lam == string["quantities"]["lambda"]
    assert "black string in D = 6" in repr(string) and "1.240735358" in repr(string)
    assert not hasattr(string, "axis_length")


def test_each_kind_of_number_is_read_as_it_prints():
    kinds = ["0.3", 0.3, Decimal("0.3"), np.float32(0.3)]
    found = [blackstring.solve(dim="6", lam=lam, digits=3.0) for lam in kinds]
    assert {solution.target.lam for solution in found} == {Decimal("0.3")}


def test_the_other_places_and_the_other_family():
    assert float(blackstring.solve(5, mass=1.2, digits=5).mass) == pytest.approx(1.2, 1e-5)
    found = blackstring.solve(5, temperature="0.9", digits=5)
    assert float(found.temperature) == pytest.approx(0.9, 1e-5)
    hole = blackstring.solve(5, family="hole", axis=0.5, digits=5)
    assert hole.family == "hole" and float(hole.axis_length) == pytest.approx(0.5, 1e-5)
    assert hole.evaluate(0, 0)[2] == pytest.approx(float(hole.r_max) ** 2, 1e-4)


def test_the_linear_iteration_is_chosen_and_named(string):
    other = blackstring.solve(dim=6, beta_c="0.5", digits=10, krylov="gmres")
    assert (string.krylov, other.krylov) == ("bicgstab", "gmres")
    assert abs(string.mass.value - other.mass.value) <= string.mass.error + other.mass.error
    with pytest.raises(blackstring.BadInput, match="auto, bicgstab or gmres"):
        blackstring.threshold(5, krylov="cg")


def test_evaluate_broadcasts(string):
    r, z = np.linspace(1, 3, 4)[:, None], np.array([0.0, 0.1, 2.0])
    a, b, c = string.evaluate(r, z)
    assert a.shape == b.shape == c.shape == (4, 3)
    assert np.exp(c[0, 0]) == pytest.approx(float(string.r_max), 1e-9)
    assert string.evaluate(3, "0.1")[1] == b[3, 1] and string.evaluate([], 0)[0].shape == (0,)
    waist = string.metric(1, "1/2", units=("r0", "L"), exact=True)
    assert abs(waist.value[2].exp() - string.r_min.value) <= 2 * waist.error[2]


def test_derivatives_and_curvature(string):
    slopes, step = string.derivatives([1.5], [0.7]), 1e-3
    assert slopes.value.shape == (2, 3, 1) and slopes.error.max() < 1e-6
    for axis, (dr, dz) in enumerate([(step, 0), (0, step)]):
        ahead, behind = (string.metric(1.5 + s * dr, 0.7 + s * dz).value for s in (1, -1))
        assert slopes.value[axis, :, 0] == pytest.approx((ahead - behind) / step / 2, abs=1e-5)
    value, error = blackstring.solve(5, lam=0).kretschmann([1, 2], 0)
    assert (abs(value - [12, 12 / 64]) <= error).all() and error.max() < 1e-6


def test_files_are_those_of_the_command_line(string, tmp_path):
    string.save(tmp_path / "string.json")
    assert (
        blackstring.load(tmp_path / "string.json") == string == pickle.loads(pickle.dumps(string))
    )
    assert blackstring.verify(DATA / "solution-v1.json").checks.smarr < 1e-2
    assert blackstring.verify(DATA / "certificate-v1.json").l_gl.lower > 0
    assert len(list(blackstring.load(DATA / "branch-v1"))) > 1
    finer = blackstring.solve(6, beta_c=0.5, from_=tmp_path / "string.json", digits=13)
    assert finer.mass.error < 1e-13
    (tmp_path / "points.csv").write_text("r,z/L\n1,0.5\n")
    with pytest.warns(UserWarning, match="read 1 row on line 2.*z from column 2, in units of L"):
        table = blackstring.eval(string, points=tmp_path / "points.csv", curvature=True)
    assert table["z/L"] == ["0.5"] and table["kretschmann"][0] > table["kretschmann_error"][0]
    with pytest.warns(UserWarning, match="by --columns"):
        table = blackstring.eval(string, points=tmp_path / "points.csv", columns=["r", "z"])
    assert table["z"] == ["0.5"]
    assert blackstring.plot(DATA / "solution-v1.json", out=tmp_path / "figures")[0].exists()


def test_a_branch_is_an_iterator_with_a_table(tmp_path):
    points = blackstring.branch(dim=5, to_lambda=8, digits=6)
    assert next(points).lam.value == 0
    frame = pandas.DataFrame(points.table())
    assert frame["lambda"].iloc[-1] == pytest.approx(8) and frame.mass.dtype == float
    turn = next(turn for turn in points.spiral().turning_points if turn.of == "mass")
    assert abs(turn.mass.value - Decimal("1.7349652381356")) <= turn.mass.error
    saved = blackstring.branch(dim=5, to_lambda=0.2, digits=3, out=tmp_path / "run")
    written = pandas.read_csv(tmp_path / "run" / "branch.csv")
    assert list(written) == list(saved.table()) and len(written) == len(list(saved))


def test_the_remaining_commands():
    proof, found = blackstring.certify(dim=5, digits=100), blackstring.threshold(5)
    assert abs(found.l_gl.value - proof.l_gl.lower) <= found.l_gl.error
    assert blackstring.merger(5, cross_check=True, digits=3).cross_check.quantity_digits >= 3
    assert blackstring.phases(5, digits=3).microcanonical.mass.value > 1
    assert blackstring.onset(13.5).transitions.canonical.order == 2
    assert float(blackstring.critical_dimension(digits=6).canonical) == pytest.approx(12.792863)
    law = blackstring.first_law(6, from_beta_c=0.9, to_beta_c=0.8, digits=4)
    assert law.checks.first_law < 1e-4


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ({"dim": 4, "lam": 1}, blackstring.BadInput, "from 5 to 24"),
        ({"dim": 5.5, "lam": 1}, blackstring.BadInput, "whole number"),
        ({"dim": 5, "lam": float("nan")}, ValueError, "lambda"),
        ({"dim": 5, "lam": 1, "mass": 1}, blackstring.BadInput, "exactly one"),
        ({"dim": 5, "axis": 0.5}, blackstring.BadInput, "hole"),
        ({"dim": 5, "lam": 1, "digit": 3}, TypeError, "digit"),
        ({"dim": 5, "lam": 1, "max_memory": "1M"}, blackstring.OutOfMemory, "would fit"),
        (
            {"dim": 5, "lam": 1, "precision": "f64", "digits": 15},
            blackstring.DigitsNotReached,
            "15",
        ),
    ],
)
def test_errors_are_typed(arguments, error, cause):
    with pytest.raises(error, match=cause):
        blackstring.solve(**arguments)


def test_progress_is_reported_while_other_threads_run():
    shares, ticks, done = [], [], threading.Event()

    def tick():
        while not done.wait(0.001):
            ticks.append(None)

    thread = threading.Thread(target=tick)
    thread.start()
    blackstring.solve(5, lam=20)
    done.set()
    thread.join()
    blackstring.solve(5, lam=20, progress=lambda stage, share: shares.append(share))
    assert len(ticks) > 10 and shares == sorted(shares) and shares[-1] > 0.5


def test_ctrl_c_stops_a_call_and_no_broken_branch_passes_as_whole():
    # A shell starts its background jobs with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        blackstring.certify(dim=100, digits=10_000)

    def fail(stage, share):
        if share > 0.2:
            raise ZeroDivisionError

    points = blackstring.branch(5, to_lambda=100, digits=4, progress=fail)
    with pytest.raises(ZeroDivisionError):
        list(points)
    with pytest.raises(blackstring.Error, match="start it again"):
        points.table()


def test_a_forked_process_can_solve(string):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        found = pool.apply_async(blackstring.solve, [6], {"beta_c": "0.5", "digits": 10}).get(120)
    assert found == string
