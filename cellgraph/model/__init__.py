"""What a plant and a layout are: the graph's vocabulary, its validation, and the rules."""
