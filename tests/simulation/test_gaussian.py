import numpy as np
import pytest

from meegfc.simulation import _gaussian


@pytest.mark.parametrize("bits", [np.random.PCG64, np.random.MT19937])
def test_numbers_and_the_generators_next_ones_are_numpys(bits):
    ours, theirs = (np.random.Generator(bits(3)) for _ in range(2))
    # Many short draws, so that the words run out in a layer's corner and in the tail too.
    for shape in [0, (3, 1_000_001), *[1, 2] * 10_000]:
        expected = theirs.standard_normal(shape, np.float32)
        assert np.array_equal(_gaussian._draw(ours, shape), expected)
    assert ours.random() == theirs.random()


def test_numpy_draws_them_if_its_method_is_not_ours(monkeypatch):
    monkeypatch.setattr(_gaussian, "_draw", lambda rng, shape: np.zeros(shape, np.float32))
    monkeypatch.setattr(_gaussian, "_matches_numpy", _gaussian._matches_numpy.__wrapped__)
    drawn = _gaussian.standard_normal(np.random.default_rng(1), 5)
    assert np.array_equal(drawn, np.random.default_rng(1).standard_normal(5, np.float32))
