"""What a graph answers: flow, loads, feasibility, families and crossings.

A public query takes the layout. Its twin `find_...` takes `LayoutFacts`, so that the result tables
can ask every question and still walk the graph once.
"""
