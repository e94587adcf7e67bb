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
  format_content "layout"
  node [
    id 0
    label "Shaft:1"
    kind "operation"
    bipartite 0
    machine_type "Saw"
    usage 0.5
    part "Shaft"
    step 1
  ]
  node [
    id 1
    label "Shaft:2"
    kind "operation"
    bipartite 0
    machine_type "Lathe"
    usage 0.8
    part "Shaft"
    step 2
  ]
  node [
    id 2
    label "Shaft:3"
    kind "operation"
    bipartite 0
    machine_type "Gauge"
    usage 0.1
    part "Shaft"
    step 3
  ]
  node [
    id 3
    label "Plate:1"
    kind "operation"
    bipartite 0
    machine_type "Fr&#228;se"
    usage 0.5
    part "Plate"
    step 1
  ]
  node [
    id 4
    label "Plate:2"
    kind "operation"
    bipartite 0
    machine_type "Gauge"
    usage 0.2
    part "Plate"
    step 2
  ]
  node [
    id 5
    label "Plate:3"
    kind "operation"
    bipartite 0
    machine_type "Lathe"
    usage 0.4
    part "Plate"
    step 3
  ]
  node [
    id 6
    label "Key:1"
    kind "operation"
    bipartite 0
    machine_type "Saw"
    usage 0.25
    part "Key"
    step 1
  ]
  node [
    id 7
    label "Key:2"
    kind "operation"
    bipartite 0
    machine_type "Fr&#228;se"
    usage 0.25
    part "Key"
    step 2
  ]
  node [
    id 8
    label "Pin:1"
    kind "operation"
    bipartite 0
    machine_type "Saw"
    usage 0.2
    part "Pin"
    step 1
  ]
  node [
    id 9
    label "Pin:2"
    kind "operation"
    bipartite 0
    machine_type "Lathe"
    usage 0.4
    part "Pin"
    step 2
  ]
  node [
    id 10
    label "Saw#1"
    kind "machine"
    bipartite 1
    machine_type "Saw"
    unit 1
    cell 1
    previous_cell 2
    previous_cell_name "Milling"
    cell_name "Turning"
  ]
  node [
    id 11
    label "Lathe#1"
    kind "machine"
    bipartite 1
    machine_type "Lathe"
    unit 1
    cell 1
    previous_cell 1
    previous_cell_name "Turning"
    cell_name "Turning"
  ]
  node [
    id 12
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
  ]
  node [
    id 13
    label "Gauge#1"
    kind "machine"
    bipartite 1
    machine_type "Gauge"
    unit 1
    shared 1
  ]
  node [
    id 14
    label "Fr&#228;se#1"
    kind "machine"
    bipartite 1
    machine_type "Fr&#228;se"
    unit 1
    cell 2
    previous_cell 2
    previous_cell_name "Milling"
    cell_name "Milling"
  ]
  edge [
    source 0
    target 1
    kind "flow"
    flow 40.0
  ]
  edge [
    source 0
    target 10
    kind "allocation"
    share 1.0
  ]
  edge [
    source 1
    target 2
    kind "flow"
    flow 40.0
  ]
  edge [
    source 1
    target 11
    kind "allocation"
    share 1.0
  ]
  edge [
    source 2
    target 13
    kind "allocation"
    share 1.0
  ]
  edge [
    source 3
    target 4
    kind "flow"
    flow 30.0
  ]
  edge [
    source 3
    target 14
    kind "allocation"
    share 1.0
  ]
  edge [
    source 4
    target 5
    kind "flow"
    flow 30.0
  ]
  edge [
    source 4
    target 13
    kind "allocation"
    share 1.0
  ]
  edge [
    source 5
    target 12
    kind "allocation"
    share 1.0
  ]
  edge [
    source 6
    target 7
    kind "flow"
    flow 10.0
  ]
  edge [
    source 6
    target 10
    kind "allocation"
    share 1.0
  ]
  edge [
    source 7
    target 14
    kind "allocation"
    share 1.0
  ]
  edge [
    source 8
    target 9
    kind "flow"
    flow 8.0
  ]
  edge [
    source 8
    target 10
    kind "allocation"
    share 1.0
  ]
  edge [
    source 9
    target 11
    kind "allocation"
    share 0.5
  ]
  edge [
    source 9
    target 12
    kind "allocation"
    share 0.5
  ]
]
