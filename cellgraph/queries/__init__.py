"""What a graph answers: flow, loads, feasibility, families and crossings.

A query that calls `facts_of` takes `LayoutFacts` in place of a layout, so that the result tables
can ask every question and still walk the graph once.
"""
