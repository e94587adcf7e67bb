graph [
  directed 1
  name "Works"
  flow_model "proportional"
  assumptions "No width or depth is stated for 'Saw', 'New', 'Mill', 'Old', so it is taken as 3 m. Add the columns width and depth to the machine table."
  seed 0
  time_limit 1.0
  cells 2
  max_machines 2
  method "fast"
  rules "{&quot;max_load&quot;: {&quot;default&quot;: 0.85, &quot;Old&quot;: 0.6}, &quot;balance&quot;: 0.1}"
  floor "{&quot;width&quot;: 30.0, &quot;depth&quot;: 20.0}"
  format_version 2
  format_content "layout"
  node [
    id 0
    label "Shaft:1"
    kind "operation"
    bipartite 0
    machine_type "Saw"
    usage 0.25
    part "Shaft"
    step 1
  ]
  node [
    id 1
    label "Shaft:2"
    kind "operation"
    bipartite 0
    machine_type "New"
    usage 0.75
    part "Shaft"
    step 2
  ]
  node [
    id 2
    label "Plate:1"
    kind "operation"
    bipartite 0
    machine_type "Mill"
    usage 0.5
    part "Plate"
    step 1
  ]
  node [
    id 3
    label "Plate:2"
    kind "operation"
    bipartite 0
    machine_type "New"
    usage 0.25
    part "Plate"
    step 2
    alternatives "{&quot;Old&quot;: 0.5}"
  ]
  node [
    id 4
    label "Key:1"
    kind "operation"
    bipartite 0
    machine_type "Saw"
    usage 0.25
    part "Key"
    step 1
  ]
  node [
    id 5
    label "Key:2"
    kind "operation"
    bipartite 0
    machine_type "Mill"
    usage 0.25
    part "Key"
    step 2
  ]
  node [
    id 6
    label "Saw#1"
    bipartite 1
    unit 1
    kind "machine"
    machine_type "Saw"
    width 3.0
    depth 3.0
    cell 1
    x 1.5
    y 7.5
    rotation 180
  ]
  node [
    id 7
    label "New#1"
    bipartite 1
    unit 1
    kind "machine"
    machine_type "New"
    width 3.0
    depth 3.0
    cell 1
    x 4.5
    y 7.5
    rotation 180
  ]
  node [
    id 8
    label "Mill#1"
    bipartite 1
    unit 1
    kind "machine"
    machine_type "Mill"
    width 3.0
    depth 3.0
    cell 2
    x 1.5
    y 1.5
    rotation 180
  ]
  node [
    id 9
    label "Old#1"
    bipartite 1
    unit 1
    kind "machine"
    machine_type "Old"
    width 3.0
    depth 3.0
    cell 2
    x 4.5
    y 1.5
    rotation 180
  ]
  edge [
    source 0
    target 1
    kind "flow"
    flow 40.0
  ]
  edge [
    source 0
    target 6
    kind "allocation"
    share 1.0
  ]
  edge [
    source 1
    target 7
    kind "allocation"
    share 1.0
  ]
  edge [
    source 2
    target 3
    kind "flow"
    flow 30.0
  ]
  edge [
    source 2
    target 8
    kind "allocation"
    share 1.0
  ]
  edge [
    source 3
    target 9
    kind "allocation"
    share 1.0
  ]
  edge [
    source 4
    target 5
    kind "flow"
    flow 10.0
  ]
  edge [
    source 4
    target 6
    kind "allocation"
    share 1.0
  ]
  edge [
    source 5
    target 8
    kind "allocation"
    share 1.0
  ]
]
