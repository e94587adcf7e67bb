"""The third stage of reading: recognised tables become a plant."""
