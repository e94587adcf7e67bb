"""What cellgraph knows about files on disk: which it wrote, and whether they are whole."""
