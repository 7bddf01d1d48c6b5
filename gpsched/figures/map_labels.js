// Stop numbers, names and arrows. They are laid out afresh for each view, so that none covers another.
// Folium reads these scripts as Jinja: an opening brace may not be followed by another, or by % or #.

const BADGE_PX = 19;
const MOST_NUMBERED_SITES = 110;
const MOST_NAMES = 45;
// This many farms within this reach of one another are drawn as one count.
const GROUP_SIZE = 3;
const GROUP_REACH_PX = 24;

function element(tag, className, text, parent) {
  const made = L.DomUtil.create(tag, className, parent);
  made.textContent = text || "";
  return made;
}

// The part of the view that is still free. `take` claims a box by its centre, if it can.
function freeSpace(map) {
  const size = map.getSize();
  const frame = map.getContainer().getBoundingClientRect();
  const taken = [...map.getContainer().querySelectorAll(".leaflet-control")].map((control) => {
    const box = control.getBoundingClientRect();
    return [box.x - frame.x + box.width / 2, box.y - frame.y + box.height / 2, box.width, box.height];
  });
  const claim = (at, width, height) => taken.push([at.x, at.y, width, height]);
  const take = (at, width, height) =>
    Math.abs(2 * at.x - size.x) <= size.x - width &&
    Math.abs(2 * at.y - size.y) <= size.y - height &&
    taken.every(([x, y, w, h]) => 2 * Math.abs(x - at.x) >= w + width || 2 * Math.abs(y - at.y) >= h + height) &&
    claim(at, width, height);
  return { claim, take };
}

function around(at, dx, dy) {
  const steps = [[1, 0], [-1, 0], [0, -1], [0, 1], [1, -1], [-1, -1], [1, 1], [-1, 1]];
  return steps.map(([x, y]) => at.add([x * dx, y * dy]));
}

// Closer than this, farms that still overlap are at one place, and zooming would not part them.
function closestZoom(day) {
  return day.plane ? -1 : 16;
}

// The heaps among the places, the fullest first. No place is in two.
function heaps(places) {
  const found = [];
  for (let rest = places; ; ) {
    const nearby = rest.map((place) => rest.filter((other) => other.at.distanceTo(place.at) <= GROUP_REACH_PX));
    const fullest = nearby.reduce((a, b) => (b.length > a.length ? b : a), []);
    if (fullest.length < GROUP_SIZE) return found;
    found.push(fullest);
    rest = rest.filter((place) => !fullest.includes(place));
  }
}

// Returns whether the view is too crowded for stop numbers.
function drawLabels(map, day, { shown, stopsAt, wire, zoomTo, focused }) {
  const pane = map.getPane("labels");
  pane.replaceChildren();
  const space = freeSpace(map);
  const view = map.getBounds();
  const put = (className, text, at) => {
    const made = element("div", "placed " + className, text, pane);
    const point = map.containerPointToLayerPoint(at);
    Object.assign(made.style, { left: point.x + "px", top: point.y + "px" });
    return made;
  };

  let places = day.sites
    .filter((site) => view.contains(site.at))
    .map((site) => ({
      site,
      at: map.latLngToContainerPoint(site.at),
      stops: stopsAt(site),
      marked: site.role === "depot" || site.role === "unserved",
      width: site.role === "farm" ? 10 : 22,
    }))
    .filter((place) => place.marked || place.stops.length || place.site.found || !day.routes.length || (place.site.fallback && !focused))
    .sort((a, b) => Boolean(b.site.found) - Boolean(a.site.found) || b.marked - a.marked || b.site.alerts.length - a.site.alerts.length);
  const crowded = places.filter((place) => place.stops.length).length > MOST_NUMBERED_SITES;
  places.filter((place) => place.marked).forEach((place) => space.claim(place.at, 22, 22));

  const ruler = document.createElement("canvas").getContext("2d");
  ruler.font = "11px " + getComputedStyle(pane).fontFamily;
  const nameWidth = (site) => Math.min(ruler.measureText(site.name).width, 180) + 6;
  for (const place of places.filter((place) => place.site.found)) {
    const spot = place.at.subtract([0, 29]);
    space.claim(spot, nameWidth(place.site) * 1.2 + 8, 22);
    wire(put("name of-found", place.site.name, spot), place.site);
  }

  const grouping = !crowded && !focused && day.routes.length && map.getZoom() < closestZoom(day);
  for (const heap of grouping ? heaps(places.filter((place) => !place.marked && !place.site.found)) : []) {
    const middle = heap.reduce((sum, place) => sum.add(place.at), L.point(0, 0)).divideBy(heap.length);
    const spot = [middle, ...around(middle, 16, 16), ...around(middle, 27, 27)].find((at) => space.take(at, 26, 26)) || middle;
    const troubled = heap.some((place) => place.site.alerts.length);
    const count = put(troubled ? "group trouble" : "group", String(heap.length), spot);
    wire(count, { name: day.words.group, lines: heap.slice(0, 12).map((place) => place.site.name), alerts: [], at: heap[0].site.at });
    L.DomEvent.on(count, "click", (event) => (L.DomEvent.stop(event), zoomTo(heap.map((place) => place.site.at))));
    places = places.filter((place) => !heap.includes(place));
  }
  places.filter((place) => place.site.fallback && !place.site.stops.length).forEach((place) => space.claim(place.at, 11, 11));

  for (const place of crowded ? [] : places.filter((place) => place.stops.length)) {
    const width = (place.stops.length + (place.site.fallback ? 0.7 : 0)) * BADGE_PX;
    const rings = [1, 2, 3].flatMap((ring) => around(place.at, (ring * (width + 4)) / 2 + 6, ring * (BADGE_PX + 2)));
    const spot = [place.at, ...rings].find((at) => space.take(at, width, BADGE_PX));
    if (!spot) continue;
    if (spot !== place.at) {
      const step = spot.subtract(place.at);
      const leader = put("leader", "", place.at.add(step.divideBy(2)));
      leader.style.width = place.at.distanceTo(spot) + "px";
      leader.style.transform = "translate(-50%, -50%) rotate(" + Math.atan2(step.y, step.x) + "rad)";
      pane.prepend(leader);
    }
    Object.assign(place, { at: spot, width });
    const group = put(place.site.alerts.length ? "stops trouble" : "stops", "", spot);
    for (const stop of place.stops) {
      const route = day.routes[stop.route];
      const badge = element("span", "stop " + route.service, String(stop.number), group);
      badge.style.cssText = "--colour:" + route.colour + ";--ink:" + route.ink;
      wire(badge, place.site, route);
    }
    if (place.site.fallback) wire(element("i", "key fallback", "", group), place.site);
  }

  if (!day.routes.length) places.forEach((place) => space.claim(place.at, 8, 8));
  let names = 0;
  for (const place of places.filter((place) => !place.site.found)) {
    if (names === MOST_NAMES || (crowded && !place.marked)) break;
    const width = nameWidth(place.site);
    const spot = around(place.at, (place.width + width) / 2 + 1, 20).find((at) => space.take(at, width, 16));
    if (!spot) continue;
    put("name of-" + place.site.role, place.site.name, spot);
    names += 1;
  }

  for (const route of crowded ? [] : day.routes.filter(shown)) {
    for (const leg of route.legs) {
      const points = leg.map((at) => map.latLngToContainerPoint(at));
      const arrow = [0.5, 0.35, 0.65].map((share) => along(points, share)).find((a) => a && space.take(a.at, 10, 10));
      if (!arrow) continue;
      const drawn = put("arrow", "", arrow.at);
      drawn.style.background = route.colour;
      drawn.style.transform = "translate(-50%, -50%) rotate(" + arrow.angle + "rad)";
    }
  }
  return crowded;
}

// The point at a share of a line's length, and the heading there. Nothing for a short line.
function along(points, share) {
  const lengths = points.slice(1).map((point, index) => point.distanceTo(points[index]));
  const total = lengths.reduce((a, b) => a + b, 0);
  if (total < 36) return null;
  let index = 0;
  let rest = total * share;
  while (rest > lengths[index]) rest -= lengths[index++];
  const step = points[index + 1].subtract(points[index]);
  return { at: points[index].add(step.multiplyBy(rest / lengths[index])), angle: Math.atan2(step.y, step.x) };
}

// A plane has no base map, so it gets lines at round numbers of km.
function drawGrid(map, grid) {
  grid.clearLayers();
  const view = map.getBounds();
  const [west, south, east, north] = [view.getWest(), view.getSouth(), view.getEast(), view.getNorth()];
  const rough = ((east - west) * 80) / map.getSize().x;
  const step = [1, 2, 5, 10].map((n) => n * 10 ** Math.floor(Math.log10(rough))).find((n) => n >= rough);
  const rule = (ends, metres, className) => {
    L.polyline(ends, { color: "#e1e5ea", weight: 1, pane: "ground", interactive: false }).addTo(grid);
    const html = element("span", "tick " + className, String(Number((metres / 1000).toPrecision(10))));
    const icon = L.divIcon({ html, className: "", iconSize: [0, 0] });
    L.marker(ends[0], { icon, pane: "ground", interactive: false, keyboard: false }).addTo(grid);
  };
  for (let x = Math.ceil(west / step) * step; x < east; x += step) rule([[south, x], [north, x]], x, "x");
  for (let y = Math.ceil(south / step) * step; y < north; y += step) rule([[y, west], [y, east]], y, "y");
}
