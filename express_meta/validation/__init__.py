"""Structure and rules to a report."""
