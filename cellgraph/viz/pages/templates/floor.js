"use strict";

// A block, so that these names stay apart from the diagram's.
{
  const data = JSON.parse(document.getElementById("floor-data").textContent);
  const byId = (name) => document.getElementById(`floor-${name}`);
  const frame = byId("viewport");
  const sheet = frame.querySelector("svg");
  const plans = data.plans.map((plan, index) => ({ ...plan, group: sheet.querySelectorAll(".plan")[index] }));
  const plan = plans.at(-1);
  const arranged = plan.places.map((place) => [...place]);
  const history = [];
  // In metres: a drag moves in whole steps, and an arrow key by a nudge.
  const STEP = 0.1;
  const NUDGE = 0.5;

  // Figures

  const amount = (number) =>
    number.toLocaleString("en-US", {
      ...(number >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 }),
      roundingMode: "halfEven", // as the tables on the page are rounded
    });
  const length = (metres) => (metres < 10000 ? `${amount(metres)} m` : `${amount(metres / 1000)} km`);
  const change = (now, before) => `${now < before ? "−" : "+"}${Math.abs(100 * (now / before - 1)).toFixed(1)}%`;

  function travelOf(flows, places) {
    const metres = ([a, b]) => Math.abs(places[a][0] - places[b][0]) + Math.abs(places[a][1] - places[b][1]);
    return flows.reduce((sum, flow) => sum + flow[2] * metres(flow), 0);
  }

  const betweenMachines = (each) => each.flows.filter((flow) => flow[3] !== "door");
  const atDoors = plan.flows.filter((flow) => flow[3] === "door");
  const travelToday = plans.length > 1 ? travelOf(betweenMachines(plans[0]), plans[0].places) : 0;
  const travelAsArranged = travelOf(betweenMachines(plan), arranged);
  const heading = [...sheet.querySelectorAll(".total text")].at(-1);
  const headingAsArranged = heading.textContent;

  function showTravel() {
    const travel = travelOf(betweenMachines(plan), plan.places);
    const isMoved = plan.places.some((place, index) => String(place) !== String(arranged[index]));
    const beside = [];
    if (isMoved && travelAsArranged) beside.push(`${change(travel, travelAsArranged)} by your moves`);
    if (travelToday) beside.push(`${change(travel, travelToday)} on today`);
    if (atDoors.length) beside.push(`${length(travelOf(atDoors, plan.places))} to and from the doors`);
    byId("travel").textContent = `${amount(travel)} m`;
    byId("travel").dataset.metres = travel;
    byId("change").textContent = beside.join(" · ");
    heading.textContent = isMoved ? `${length(travel)} of travel, as moved` : headingAsArranged;
  }

  // Lines

  function addShape(parent, name, attributes) {
    const shape = document.createElementNS(sheet.namespaceURI, name);
    for (const [key, value] of Object.entries(attributes)) shape.setAttribute(key, value);
    return parent.appendChild(shape);
  }

  const onSheet = ({ frame: { origin, scale } }, [x, y]) => [origin[0] + x * scale, origin[1] - y * scale];

  // The same arrow as in the picture.
  function addArrow(parent, each, [a, b], wanted, color, opacity) {
    const [[x, y], end] = [onSheet(each, each.places[a]), onSheet(each, each.places[b])];
    const [dx, dy] = [end[0] - x, end[1] - y];
    const [span, width] = [Math.hypot(dx, dy), Math.max(wanted, data.lines.THINNEST)];
    if (!span) return;
    const [bow, head] = [Math.min(data.lines.BOW * span, data.lines.MOST_BOW), 2.2 + 0.7 * width];
    const at = (ahead, aside) => [x + dx / 2 + (ahead * dx + aside * dy) / span, y + dy / 2 + (ahead * dy - aside * dx) / span];
    const tip = [at(head, bow / 2), at(-head, bow / 2 + 0.85 * head), at(-head, bow / 2 - 0.85 * head)];
    const pen = { fill: "none", stroke: color, "stroke-width": width, "stroke-linecap": "round", opacity };
    addShape(parent, "path", { d: `M${x},${y}Q${at(0, bow)} ${end}`, ...pen });
    addShape(parent, "path", { d: `M${tip.join(" ")}Z`, fill: color, opacity: opacity + 0.25 });
  }

  function drawFlows() {
    const layer = plan.group.querySelector(".flows");
    layer.replaceChildren();
    for (const [a, b, flow, kind, isDrawn] of plan.flows) {
      if (isDrawn) addArrow(layer, plan, [a, b], flow * data.widthPerFlow, data.lines.COLORS[kind], data.lines.OPACITIES[kind]);
    }
  }

  // A part's path

  for (const each of plans) {
    each.path = addShape(each.group, "g", { class: "path" });
    each.group.querySelector(".flows").after(each.path);
  }

  function showPath() {
    const part = byId("part")?.value;
    if (part === undefined) return;
    const isKnown = plans.every((each) => each.paths[part]);
    sheet.classList.toggle("tracing", isKnown);
    for (const each of plans) {
      const legs = isKnown ? each.paths[part] : [];
      const heaviest = legs.reduce((most, leg) => Math.max(most, leg[2]), 0);
      const visited = new Set(legs.flatMap((leg) => leg.slice(0, 2)));
      each.path.replaceChildren();
      for (const leg of legs) addArrow(each.path, each, leg, 1.5 + (3 * leg[2]) / heaviest, "var(--ink)", 0.85);
      for (const group of each.group.querySelectorAll("[data-machine]")) {
        group.classList.toggle("on-path", visited.has(Number(group.dataset.machine)));
      }
    }
    const lengths = isKnown ? plans.map((each) => length(travelOf(each.paths[part], each.places))) : [];
    const unknown = part ? "This page has no room for its path." : "";
    byId("path").textContent = lengths.length > 1 ? `${lengths[0]} today, ${lengths[1]} proposed` : (lengths[0] ?? unknown);
  }

  // One choice of part holds for the plans and for the diagram.
  const choosers = [byId("part"), document.getElementById("part")].filter(Boolean);
  for (const chooser of choosers) {
    chooser.addEventListener("change", () => {
      for (const other of choosers.filter((each) => each.value !== chooser.value)) {
        other.value = chooser.value;
        other.dispatchEvent(new Event("change"));
      }
      showPath();
    });
  }

  // What is in the way

  const numbers = plan.machines.map((_, number) => number);
  const cells = new Map();
  for (const number of numbers) {
    const { cell } = plan.machines[number];
    if (cell !== null) cells.set(String(cell), [...(cells.get(String(cell)) ?? []), number]);
  }
  const shared = numbers.filter((number) => plan.machines[number].cell === null);

  function boxOf(members, places = plan.places) {
    const box = [Infinity, Infinity, -Infinity, -Infinity];
    for (const number of members) {
      for (const axis of [0, 1]) {
        const half = plan.machines[number].size[axis] / 2;
        box[axis] = Math.min(box[axis], places[number][axis] - half);
        box[axis + 2] = Math.max(box[axis + 2], places[number][axis] + half);
      }
    }
    return box;
  }

  const isCloser = (a, b, room) => Math.max(a[0] - b[2], b[0] - a[2], a[1] - b[3], b[1] - a[3]) < room - data.tolerance;

  function tooClose(boxes, room) {
    const found = new Set();
    for (let one = 0; one < boxes.length; one++) {
      for (let other = 0; other < one; other++) {
        if (isCloser(boxes[one], boxes[other], room)) found.add(one).add(other);
      }
    }
    return found;
  }

  function isOffFloor(box) {
    const beyond = (side, axis) => side !== null && (box[axis] < -data.tolerance || box[axis + 2] > side + data.tolerance);
    return Boolean(data.hall?.some(beyond)) || data.blocked.some((area) => isCloser(box, area, 0));
  }

  function showFaults() {
    const boxes = numbers.map((number) => boxOf([number]));
    const overlapping = tooClose(boxes, 0);
    const offFloor = new Set(numbers.filter((number) => isOffFloor(boxes[number])));
    const isAstray = ({ fixed }, [x, y]) => fixed && Math.hypot(fixed[0] - x, fixed[1] - y) > data.tolerance;
    const astray = new Set(numbers.filter((number) => isAstray(plan.machines[number], plan.places[number])));
    const outlines = [...cells.values(), ...shared.map((number) => [number])].map((members) => boxOf(members));
    const cramped = data.hall ? tooClose(outlines, data.aisle) : new Set();
    for (const [index, box] of outlines.slice(0, cells.size).entries()) {
      if (isOffFloor(box)) cramped.add(index);
    }
    plan.group.querySelectorAll(".machine").forEach((group, number) => {
      group.classList.toggle("overlap", [overlapping, offFloor, astray].some((set) => set.has(number)));
      group.classList.toggle("cramped", shared.includes(number) && cramped.has(cells.size + shared.indexOf(number)));
    });
    for (const group of plan.group.querySelectorAll(".outline")) {
      group.classList.toggle("cramped", cramped.has([...cells.keys()].indexOf(group.dataset.cell)));
    }
    const named = (set) => [...set].sort((a, b) => a - b).slice(0, 4).map((number) => plan.machines[number].name).join(", ") + (set.size > 4 ? ", …" : "");
    byId("faults").textContent = [
      overlapping.size && `Overlapping: ${named(overlapping)}.`,
      offFloor.size && `In a wall or a blocked area: ${named(offFloor)}.`,
      astray.size && `Off its fixed place: ${named(astray)}.`,
      cramped.size && "The red outlines lack room.",
    ].filter(Boolean).join(" ");
  }

  // Moving

  function showPlaces() {
    const shift = (now, before) => `translate(${(now[0] - before[0]) * plan.frame.scale} ${(before[1] - now[1]) * plan.frame.scale})`;
    for (const group of plan.group.querySelectorAll("[data-machine]")) {
      group.setAttribute("transform", shift(plan.places[group.dataset.machine], arranged[group.dataset.machine]));
    }
    for (const group of plan.group.querySelectorAll("[data-cell]")) {
      const [box, before] = [plan.places, arranged].map((places) => boxOf(cells.get(group.dataset.cell), places));
      const [[left, top], [right, bottom]] = [onSheet(plan, [box[0], box[3]]), onSheet(plan, [box[2], box[1]])];
      const outline = { x: left - data.margin, y: top - data.margin, width: right - left + 2 * data.margin, height: bottom - top + 2 * data.margin };
      if (group.classList.contains("tag")) group.setAttribute("transform", shift([box[0], box[3]], [before[0], before[3]]));
      else for (const [key, value] of Object.entries(outline)) group.querySelector("rect").setAttribute(key, value);
    }
    drawFlows();
    showPath();
    showTravel();
    showFaults();
    byId("undo").disabled = !history.length;
  }

  const snapshot = () => plan.places.map((place) => [...place]);

  // Moves machines from where they were, but keeps them on the sheet.
  function move(members, before, wanted) {
    const [box, { shown }] = [boxOf(members, before), plan.frame];
    for (const axis of [0, 1]) {
      const [least, most] = [Math.min(0, shown[axis] - box[axis]), Math.max(0, shown[axis + 2] - box[axis + 2])];
      const distance = Math.max(least, Math.min(Math.round(wanted[axis] / STEP) * STEP, most));
      for (const number of members) plan.places[number][axis] = distance ? Number((before[number][axis] + distance).toFixed(9)) : before[number][axis];
    }
  }

  function remember(before) {
    if (String(before) !== String(plan.places)) history.push(before);
    showPlaces();
  }

  function undo() {
    if (history.length && !drag) plan.places = history.pop();
    showPlaces();
  }

  function onFloor(event) {
    const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(sheet.getScreenCTM().inverse());
    return [point.x / plan.frame.scale, -point.y / plan.frame.scale];
  }

  let drag = null;
  let chosen = null;
  plan.group.classList.add("movable");
  plan.group.addEventListener("pointerdown", (event) => {
    const grip = event.target.closest("[data-machine], [data-cell]");
    if (!grip || event.button || drag) return;
    chosen = cells.get(grip.dataset.cell) ?? [Number(grip.dataset.machine)];
    drag = { from: onFloor(event), before: snapshot() };
    sheet.setPointerCapture(event.pointerId);
  });
  sheet.addEventListener("pointermove", (event) => {
    if (drag) {
      move(chosen, drag.before, onFloor(event).map((value, axis) => value - drag.from[axis]));
      showPlaces();
    } else if (event.buttons === 1 && event.pointerType === "mouse") {
      frame.scrollBy(-event.movementX, -event.movementY);
    }
  });
  sheet.addEventListener("lostpointercapture", () => {
    if (drag) remember(drag.before);
    drag = null;
  });

  const KEYS = { ArrowLeft: [-NUDGE, 0], ArrowRight: [NUDGE, 0], ArrowUp: [0, NUDGE], ArrowDown: [0, -NUDGE] };
  frame.addEventListener("keydown", (event) => {
    if (event.key === "z" && (event.ctrlKey || event.metaKey)) {
      undo();
    } else if (chosen && !drag && event.key in KEYS) {
      const before = snapshot();
      move(chosen, before, KEYS[event.key]);
      remember(before);
    } else {
      return;
    }
    event.preventDefault();
  });
  byId("undo").addEventListener("click", undo);

  // Saving

  byId("save").addEventListener("click", () => {
    const { headings, rows } = data.table;
    const moved = rows.map((row, number) => row.map((value, column) => plan.places[number][["x", "y"].indexOf(headings[column])] ?? value));
    const field = (value) => (/[",;|\t\r\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value);
    const text = [headings, ...moved].map((row) => `${row.map(field).join(",")}\r\n`).join("");
    // Excel needs the byte order mark to see UTF-8, and plain readers trip over it.
    const file = new Blob([/[^\x00-\x7f]/.test(text) ? "\ufeff" : "", text], { type: "text/csv" });
    Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: "positions.csv" }).click();
  });

  // Zoom

  const MOST_ZOOM = 12;
  let zoom = 1;
  sheet.style.setProperty("--points", sheet.viewBox.baseVal.width);
  sheet.style.setProperty("--aspect", sheet.viewBox.baseVal.width / sheet.viewBox.baseVal.height);

  // Zooms on the plan that can be moved at first, and then on the middle of what is in view.
  function zoomBy(factor) {
    const [view, before] = [frame.getBoundingClientRect(), sheet.getBoundingClientRect()];
    const focus = zoom === 1 ? plan.group.getBoundingClientRect() : view;
    const across = (focus.left + focus.width / 2 - before.left) / before.width;
    const down = (focus.top + focus.height / 2 - before.top) / before.height;
    zoom = Math.max(1, Math.min(zoom * factor, MOST_ZOOM));
    sheet.style.setProperty("--zoom", zoom);
    const after = sheet.getBoundingClientRect();
    frame.scrollTo(across * after.width - frame.clientWidth / 2, down * after.height - frame.clientHeight / 2);
  }

  byId("zoom-in").addEventListener("click", () => zoomBy(2));
  byId("zoom-out").addEventListener("click", () => zoomBy(1 / 2));

  showTravel();
  showFaults();
  showPath();
}
