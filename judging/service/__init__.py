"""The checks on a pile in service, alone and among its neighbours, and what they leave out."""
