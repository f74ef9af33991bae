"""What screens are built on: the frame with its alarm banner and keys, menus and forms."""
