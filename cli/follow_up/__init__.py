"""Commands that add what is learnt after a pile is in."""
