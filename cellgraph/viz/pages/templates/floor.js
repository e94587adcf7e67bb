"use strict";

// A block, so that these names stay apart from the diagram's.
{
  const data = JSON.parse(document.getElementById("floor-data").textContent);
  const byId = (name) => document.getElementById(`floor-${name}`);
  const frame = byId("viewport");
  const sheet = frame.querySelector("svg");
  const plans = data.plans.map((plan, index) => ({ ...plan, group: sheet.querySelectorAll(".plan")[index] }));
  const plan = plans.at(-1);
  // Only the page on which today's parked machines are put in place has this.
  const { placing } = data;
  // A machine's place is its x, y, rotation and department. The doors follow the machines.
  plan.machines.forEach(({ rotation }, number) => plan.places[number].push(rotation, placing?.departments[number]));
  const arranged = plan.places.map((place) => [...place]);
  const history = [];
  const isParked = (number) => placing?.parked[number] && [0, 1].every((axis) => plan.places[number][axis] === arranged[number][axis]);
  const isTurned = (number, places = plan.places) => (places[number][2] - arranged[number][2]) % 180 !== 0;
  // In metres: a drag moves in whole steps, and an arrow key by a nudge.
  const STEP = 0.1;
  const NUDGE = 0.5;
  // A backdrop whose shape differs from the hall's by more than this share is not of its walls.
  const MOST_STRETCH = 0.05;
  // An arrow bows by this share of its length, up to so many points, which keeps the way there
  // apart from the way back.
  const BOW = 0.16;
  const MOST_BOW = 60;
  // Paths are known only for a plan as it was arranged.
  const isMoved = (each) => each === plan && String(plan.places) !== String(arranged);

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

  const hasDoors = data.flows.some((flow) => flow[3] === "door");
  const travelAsArranged = travelOf(data.flows, arranged);
  const heading = [...sheet.querySelectorAll(".total text")].at(-1);
  const headingAsArranged = heading.textContent;

  function showTravel() {
    const travel = travelOf(data.flows, plan.places);
    const beside = hasDoors ? ["with the doors"] : [];
    if (travelAsArranged) beside.push(`${change(travel, travelAsArranged)} by your moves`);
    byId("as-arranged").hidden = isMoved(plan);
    byId("as-moved").hidden = !isMoved(plan);
    byId("travel").textContent = length(travel);
    byId("travel").dataset.metres = travel;
    byId("change").textContent = beside.join(" · ");
    heading.textContent = isMoved(plan) ? "as moved: paths not known" : headingAsArranged;
  }

  // Lines

  function addShape(parent, name, attributes) {
    const shape = document.createElementNS(sheet.namespaceURI, name);
    for (const [key, value] of Object.entries(attributes)) shape.setAttribute(key, value);
    return parent.appendChild(shape);
  }

  const onSheet = ({ frame: { origin, scale } }, [x, y]) => [origin[0] + x * scale, origin[1] - y * scale];

  function addHead(parent, [x, y], [dx, dy], width, color) {
    const [span, size] = [Math.hypot(dx, dy), 2.2 + 0.7 * width];
    const at = (ahead, aside) => [x + (size * (ahead * dx + aside * dy)) / span, y + (size * (ahead * dy - aside * dx)) / span];
    addShape(parent, "path", { d: `M${at(1, 0)} ${at(-1, 0.85)} ${at(-1, -0.85)}Z`, fill: color });
  }

  function addArrow(parent, each, [a, b], width, color) {
    const [[x, y], end] = [onSheet(each, each.places[a]), onSheet(each, each.places[b])];
    const [dx, dy] = [end[0] - x, end[1] - y];
    if (!dx && !dy) return;
    const bow = Math.min(BOW, MOST_BOW / Math.hypot(dx, dy));
    const aside = (share) => [x + dx / 2 + share * dy, y + dy / 2 - share * dx];
    addShape(parent, "path", { d: `M${x},${y}Q${aside(bow)} ${end}`, stroke: color, "stroke-width": width, opacity: 0.6 });
    addHead(parent, aside(bow / 2), [dx, dy], width, color);
  }

  // A route has a head on its longest leg, before the middle so that the way back has its own.
  function addRoute(parent, corners, width, color) {
    addShape(parent, "path", { d: `M${corners.join(" ")}`, stroke: color, "stroke-width": width });
    const legs = corners.slice(1).map(([x, y], index) => [x, y, x - corners[index][0], y - corners[index][1]]);
    const [x, y, dx, dy] = legs.reduce((best, leg) => (Math.abs(leg[2] + leg[3]) > Math.abs(best[2] + best[3]) ? leg : best));
    if (dx || dy) addHead(parent, [x - 0.6 * dx, y - 0.6 * dy], [dx, dy], width + 2, color);
  }

  const traffic = plan.group.querySelector(".flows");
  const arrows = addShape(plan.group, "g", { class: "flows arrows" });
  traffic.after(arrows);

  function drawFlows() {
    traffic.style.display = isMoved(plan) ? "none" : "";
    arrows.replaceChildren();
    for (const [a, b, flow, kind, isDrawn] of isMoved(plan) ? data.flows : []) {
      if (isDrawn) addArrow(arrows, plan, [a, b], Math.max(flow * data.widthPerFlow, data.lines.thinnest), data.lines.colors[kind]);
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
      const routes = isMoved(each) ? {} : each.routes;
      for (const [a, b, flow] of legs) {
        const route = routes[[a, b]] ?? routes[[b, a]]?.slice().reverse();
        const width = 1.5 + (3 * flow) / heaviest;
        if (route) addRoute(each.path, route.map((corner) => onSheet(each, corner)), width, "var(--ink)");
        else addArrow(each.path, each, [a, b], width, "var(--ink)");
      }
      for (const group of each.group.querySelectorAll("[data-machine]")) {
        group.classList.toggle("on-path", visited.has(Number(group.dataset.machine)));
      }
    }
    const figure = (each) => (isMoved(each) || each.pathTravel[part] === null ? "not known" : length(each.pathTravel[part]));
    const figures = part ? plans.map((each) => (plans.length > 1 ? `${each.title}: ` : "") + figure(each)) : [];
    if (part && !isKnown) figures.push("This page has no room for its path.");
    byId("path").textContent = figures.join(" · ");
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
        const half = plan.machines[number].size[isTurned(number, places) ? 1 - axis : axis] / 2;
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
    const placed = numbers.filter((number) => !isParked(number));
    const overlapping = new Set([...tooClose(placed.map((number) => boxes[number]), 0)].map((index) => placed[index]));
    const isOnColumn = (box) => data.columns.some((column) => isCloser(box, column, 0));
    const offFloor = new Set(placed.filter((number) => isOffFloor(boxes[number]) || isOnColumn(boxes[number])));
    const isAstray = ({ fixed }, [x, y]) => fixed && Math.hypot(fixed[0] - x, fixed[1] - y) > data.tolerance;
    const astray = new Set(placed.filter((number) => isAstray(plan.machines[number], plan.places[number])));
    const outlines = [...cells.values(), ...shared.map((number) => [number])].map((members) => boxOf(members));
    const cramped = data.hall && data.needsAisles ? tooClose(outlines, data.aisle) : new Set();
    for (const [index, box] of outlines.slice(0, cells.size).entries()) {
      if (data.needsAisles && isOffFloor(box)) cramped.add(index);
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
      const number = Number(group.dataset.machine);
      // A name that already runs upwards is turned back, so that none stands on its head.
      const angle = isTurned(number) ? (group.querySelector("text[transform]") ? 90 : -90) : 0;
      group.setAttribute("transform", `${shift(plan.places[number], arranged[number])} rotate(${angle} ${onSheet(plan, arranged[number]).join(" ")})`);
      group.classList.toggle("chosen", chosen.includes(number));
    }
    for (const group of plan.group.querySelectorAll("[data-cell]")) {
      const [box, before] = [plan.places, arranged].map((places) => boxOf(cells.get(group.dataset.cell), places));
      const [[left, top], [right, bottom]] = [onSheet(plan, [box[0], box[3]]), onSheet(plan, [box[2], box[1]])];
      const outline = { x: left - data.margin, y: top - data.margin, width: right - left + 2 * data.margin, height: bottom - top + 2 * data.margin };
      if (group.classList.contains("tag")) group.setAttribute("transform", shift([box[0], box[3]], [before[0], before[3]]));
      else for (const [key, value] of Object.entries(outline)) group.querySelector("rect").setAttribute(key, value);
    }
    if (placing) {
      showPlacing();
    } else {
      drawFlows();
      showPath();
      showTravel();
    }
    showFaults();
    byId("undo").disabled = !history.length;
    byId("turn").disabled = !chosen.length;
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

  function edit(change) {
    const before = snapshot();
    for (const number of chosen) change(plan.places[number]);
    remember(before);
  }

  const turn = () => edit((place) => (place[2] = (place[2] + 90) % 360));

  function undo() {
    if (history.length && !drag) plan.places = history.pop();
    showPlaces();
  }

  function onFloor(event) {
    const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(sheet.getScreenCTM().inverse());
    return [point.x / plan.frame.scale, -point.y / plan.frame.scale];
  }

  let drag = null;
  let chosen = [];
  plan.group.classList.add("movable");
  plan.group.addEventListener("pointerdown", (event) => {
    const grip = event.target.closest("[data-machine], [data-cell]");
    if (!grip || event.button || drag) return;
    document.activeElement.blur(); // a department that is being typed is for the earlier choice
    const gripped = cells.get(grip.dataset.cell) ?? [Number(grip.dataset.machine)];
    // One of several chosen machines takes the others along, but a mere click chooses it alone.
    if (event.shiftKey) chosen = [...new Set([...chosen, ...gripped])];
    else if (!placing || !chosen.includes(gripped[0])) chosen = gripped;
    drag = { from: onFloor(event), before: snapshot(), alone: !event.shiftKey && gripped };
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
    if (drag?.alone && String(drag.before) === String(plan.places)) chosen = drag.alone;
    if (drag) remember(drag.before);
    drag = null;
  });

  const KEYS = { ArrowLeft: [-NUDGE, 0], ArrowRight: [NUDGE, 0], ArrowUp: [0, NUDGE], ArrowDown: [0, -NUDGE] };
  frame.addEventListener("keydown", (event) => {
    if (event.key === "z" && (event.ctrlKey || event.metaKey)) {
      undo();
    } else if (event.key.toLowerCase() === "r" && !drag && !event.ctrlKey && !event.metaKey) {
      turn();
    } else if (chosen.length && !drag && event.key in KEYS) {
      const before = snapshot();
      move(chosen, before, KEYS[event.key]);
      remember(before);
    } else {
      return;
    }
    event.preventDefault();
  });
  byId("undo").addEventListener("click", undo);
  byId("turn").addEventListener("click", turn);

  // Today's machines

  const departmentsOf = (members) => [...new Set(members.map((number) => plan.places[number][3]))];

  function showPlacing() {
    const [departments, own] = [departmentsOf(numbers), departmentsOf(chosen)];
    const colorOf = (department) => placing.colors[departments.indexOf(department) % placing.colors.length];
    for (const group of plan.group.querySelectorAll("[data-machine]")) {
      const number = Number(group.dataset.machine);
      group.classList.toggle("parked", isParked(number));
      group.querySelector("rect")?.setAttribute("fill", colorOf(plan.places[number][3]));
    }
    byId("departments").replaceChildren(...departments.map((department) => new Option(department)));
    byId("key").replaceChildren(...departments.map((department) => departmentButton(department, colorOf(department))));
    // The field stays empty, since a browser would offer only the names that match its text.
    Object.assign(byId("department"), { value: "", placeholder: own.join(", ") || "click a machine", disabled: !chosen.length });
    const [x, y] = plan.places[chosen[0]] ?? [];
    byId("chosen").textContent = chosen.length === 1 ? `${plan.machines[chosen[0]].name}, at ${amount(x)}, ${amount(y)}` : chosen.length ? `${chosen.length} machines` : "";
    const left = numbers.filter(isParked).length;
    byId("parked").textContent = left ? `${left} of ${numbers.length} still parked` : "All are placed";
  }

  function departmentButton(department, color) {
    const button = Object.assign(document.createElement("button"), { type: "button", textContent: department });
    button.style.background = color;
    button.addEventListener("click", () => {
      chosen = numbers.filter((number) => plan.places[number][3] === department);
      showPlaces();
      frame.focus({ preventScroll: true }); // for the keys
    });
    return button;
  }

  byId("department")?.addEventListener("change", ({ target }) => {
    const department = target.value.trim();
    if (department) edit((place) => (place[3] = department));
    frame.focus({ preventScroll: true });
  });

  // Machines that are dragged onto a drawing are only as true as its scale.
  function checkBackdrop(url) {
    const warn = (text) => Object.assign(byId("backdrop"), { textContent: text, hidden: false });
    const image = Object.assign(new Image(), { src: url });
    image.onerror = () => warn("The backdrop is damaged. Export the drawing again.");
    image.onload = () => {
      const [width, depth] = data.hall;
      const drawn = (width * image.naturalHeight) / image.naturalWidth;
      if (Math.abs(drawn / depth - 1) > MOST_STRETCH) {
        warn(`The backdrop is stretched: at ${amount(width)} m wide it would be ${drawn.toFixed(1)} m deep, not ${amount(depth)} m. Crop it to the walls, and check the hall's width and depth.`);
      }
    };
  }

  // Saving

  let saved = String(arranged);
  window.addEventListener("beforeunload", (event) => {
    if (placing && saved !== String(plan.places)) event.preventDefault();
  });

  // A spreadsheet would run a name such as =A1.
  const guarded = (name) => (/^'*\s*[=+\-@]./s.test(name) && Number.isNaN(Number(name)) ? `'${name}` : name);

  byId("save").addEventListener("click", () => {
    const { file: name, headings, rows } = data.table;
    const moved = rows.map((row, number) => {
      const [x, y, rotation, cell] = plan.places[number];
      const edits = isParked(number) ? { rotation } : { x, y, rotation, parked_at: "" };
      if (placing) edits.cell = guarded(cell);
      return row.map((value, column) => edits[headings[column]] ?? value);
    });
    const field = (value) => (/[",;|\t\r\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value);
    const text = [headings, ...moved].map((row) => `${row.map(field).join(",")}\r\n`).join("");
    // Excel needs the byte order mark to see UTF-8, and plain readers trip over it.
    const file = new Blob([/[^\x00-\x7f]/.test(text) ? "\ufeff" : "", text], { type: "text/csv" });
    Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: name }).click();
    saved = String(plan.places);
  });

  // Zoom

  const MOST_ZOOM = 12;
  let zoom = 1;
  sheet.style.setProperty("--points", sheet.viewBox.baseVal.width);

  // Zooms on the middle of what the window shows. The frame keeps its height, and scrolls.
  function zoomBy(factor) {
    const [view, before] = [frame.getBoundingClientRect(), sheet.getBoundingClientRect()];
    const middle = (Math.max(view.top, 0) + Math.min(view.bottom, innerHeight)) / 2;
    const across = (view.left + view.width / 2 - before.left) / before.width;
    const down = (middle - before.top) / before.height;
    zoom = Math.max(1, Math.min(zoom * factor, MOST_ZOOM));
    frame.style.height = zoom > 1 ? `${view.height}px` : "";
    sheet.style.setProperty("--zoom", zoom);
    const after = sheet.getBoundingClientRect();
    frame.scrollTo(across * after.width - frame.clientWidth / 2, down * after.height - (middle - view.top));
  }

  byId("zoom-in").addEventListener("click", () => zoomBy(2));
  byId("zoom-out").addEventListener("click", () => zoomBy(1 / 2));

  if (placing) {
    sheet.style.setProperty("--aspect", sheet.viewBox.baseVal.width / sheet.viewBox.baseVal.height);
    showPlacing();
    for (const image of sheet.querySelectorAll("image")) checkBackdrop(image.getAttribute("href"));
  } else {
    showTravel();
    showPath();
  }
  showFaults();
}
