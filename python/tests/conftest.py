import pytest

import blackstring


@pytest.fixture(scope="session")
def string():
    return blackstring.solve(dim=6, beta_c="0.5", digits=10)
