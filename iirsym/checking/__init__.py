"""Hand work against a derivation."""
