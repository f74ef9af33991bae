"""A pile pushed sideways: as an elastic beam, and with a plastic hinge."""
