"""The screens before the work: starting, and opening or making a job and a rig."""
