"""A surveyor's files: the piles as built, how good a rover's fix is, and which way X points."""
