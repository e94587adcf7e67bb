"""The floor: the hall, its file, and where machines stand in it. Lengths are metres."""
