"""The compiled core of the search for grouping efficacy."""
