"""What every printed working is made of: steps, conditions, shared parts and sources."""
