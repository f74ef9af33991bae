"""Ports, buses and frames: the bytes between the computer and a device."""
