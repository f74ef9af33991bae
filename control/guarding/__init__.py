"""The torque guard, and the alarms that latch a stop. Pure."""
