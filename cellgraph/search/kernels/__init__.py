"""What the kernels of every search are built from."""
