"""Files that are not plain separated text, each as sheets of cells."""
