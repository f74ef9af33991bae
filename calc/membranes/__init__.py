"""Strip-membrane foundations."""
