"""What every kernel needs: compiling it, caching it, and its records and random numbers."""
