"""Commands for before the work: design, plan and calculate."""
