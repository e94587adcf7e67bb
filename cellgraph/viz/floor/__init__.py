"""The floor view: plans to scale, as shapes that become SVG, or DOT for PNG and PDF."""
