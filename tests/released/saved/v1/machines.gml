graph [
  directed 1
  name "Works"
  cells 2
  max_machines 2
  flow_model "proportional"
  method "fast"
  seed 7
  time_limit 1.5
  rules "{&quot;shared&quot;: [&quot;Gauge&quot;], &quot;extra_machines&quot;: 1, &quot;price&quot;: {&quot;Lathe&quot;: 60000.0}}"
  assumptions "Flow counts trips.&#10;Times are in <minutes> &amp; nothing else."
  format_version 1
  format_content "machines"
  node [
    id 0
    label "Saw#1"
    kind "machine"
    bipartite 1
    machine_type "Saw"
    unit 1
    cell 1
    previous_cell 2
    previous_cell_name "Milling"
    cell_name "Turning"
    load 0.95
  ]
  node [
    id 1
    label "Lathe#1"
    kind "machine"
    bipartite 1
    machine_type "Lathe"
    unit 1
    cell 1
    previous_cell 1
    previous_cell_name "Turning"
    cell_name "Turning"
    load 1.0
  ]
  node [
    id 2
    label "Lathe#2"
    kind "machine"
    bipartite 1
    machine_type "Lathe"
    unit 2
    cell 2
    cell_name "Milling"
    bought 1
    price 60000.0
    saves 26.0
    load 0.6000000000000001
  ]
  node [
    id 3
    label "Fr&#228;se#1"
    kind "machine"
    bipartite 1
    machine_type "Fr&#228;se"
    unit 1
    cell 2
    previous_cell 2
    previous_cell_name "Milling"
    cell_name "Milling"
    load 0.75
  ]
  edge [
    source 0
    target 1
    flow 44.0
  ]
  edge [
    source 0
    target 3
    flow 10.0
  ]
  edge [
    source 0
    target 2
    flow 4.0
  ]
  edge [
    source 3
    target 2
    flow 30.0
  ]
]
