"""The rig file: its keys, its machines and its calibration."""
