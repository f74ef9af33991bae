"""The screens of an open job."""
