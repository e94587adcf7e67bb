"""The front doors, their options, the steps around a search, and the result folder."""
