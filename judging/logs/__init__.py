"""What a log says of its pile. `judging/log_checks.py` gathers these checks."""
