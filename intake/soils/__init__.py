"""The ground from a geologist's files: layers, their descriptions, and cone tests."""
