"""The horizon, the components, and the files that the wheel brings."""

from importlib.metadata import files

import numpy as np
import pytest

import blackstring as bs


def test_the_horizon_has_the_area_of_the_solution(string):
    points = bs.horizon(string, points=41).points
    distance, radius = ([float(point[name]) for point in points] for name in ("distance", "radius"))
    cubes = np.array(radius) ** 3
    area = distance[1] * (cubes[1:] + cubes[:-1]).sum()
    assert area / float(string.length) == pytest.approx(float(string.entropy), rel=1e-9)
    with pytest.raises(bs.BadInput):
        bs.horizon(string, points=1)


def test_the_components_follow_from_the_metric_and_are_nan_where_infinite(string, tmp_path):
    value, error = string.components([1, 2], 0.7)
    _, b, c = string.evaluate([1, 2], 0.7)
    assert value[0, 3] == pytest.approx([1, 2] * np.exp(c), rel=1e-9)
    assert np.isnan(value[:, 1, 0]).all() and (error[:, :, 1] < 1e-6).all()
    assert value[0, 1, 1] == pytest.approx(np.exp(2 * b[1]) / 0.75, rel=1e-9)
    (tmp_path / "points.csv").write_text("r,z\n2,0.7\n")
    with pytest.warns(UserWarning):
        table = bs.eval(string, points=tmp_path / "points.csv", components=True)
    assert float(table["d2_radius"][0]) == pytest.approx(value[2, 3, 1])


def test_two_branches_are_fitted_drawn_and_reused(tmp_path):
    strings = bs.branch(5, to_lambda=1000, digits=8, out=tmp_path / "strings")
    holes = bs.branch(5, family="hole", to_axis=0.1, digits=8, out=tmp_path / "holes")
    law = strings.spiral().oscillations.mass
    assert abs(law.decay_exponent.value * 2 - 3) < law.decay_exponent.error * 2 < 0.01
    assert tmp_path / "both" / "spiral.svg" in bs.plot(strings, holes, out=tmp_path / "both")
    assert bs.phases(5, branch=holes, digits=4).canonical.mass.value > 0


def test_the_wheel_carries_the_licences_of_what_it_links():
    texts = {f.name: f.read_text() for f in files("blackstring") if "licenses" in f.parts}
    for name in ("LICENSE", "GMP.txt", "MPFR.txt"):
        assert "GNU LESSER GENERAL PUBLIC LICENSE" in texts[name]
    for crate in ("rayon", "pyo3", "libmimalloc-sys", "dejavu"):
        assert f"=\n{crate} " in texts["CRATES.txt"]
