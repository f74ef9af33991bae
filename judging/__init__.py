"""The acceptance checks, on the log and on the ground. Pure, so that the job file can run them."""
