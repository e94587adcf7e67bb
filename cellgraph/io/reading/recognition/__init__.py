"""The second stage of reading: grids of cells become tables whose columns have roles."""
