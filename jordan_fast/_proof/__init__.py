"""The exact checks that stand between a candidate and the caller."""
