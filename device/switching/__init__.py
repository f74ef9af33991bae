"""Holding the stop relay and the horn where they were asked to be."""
