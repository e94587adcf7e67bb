"""How people write words, headings, numbers, units and dates."""
