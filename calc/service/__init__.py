"""What a pile must bear for years after it is screwed in: frost, buckling and rust."""
