"""From a sensor's raw readings to one continuous stream of samples."""
