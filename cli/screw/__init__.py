"""Commands for the rig: check it, screw piles, and bring in their logs."""
