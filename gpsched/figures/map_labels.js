// Stop numbers, names and arrows. They are laid out afresh for each view, so that none covers another.
// Folium reads these scripts as Jinja: an opening brace may not be followed by another, or by % or #.

const BADGE_PX = 19;
const MOST_NUMBERED_SITES = 110;
const MOST_NAMES = 45;
const MOST_NAMES_IN_A_CROWD = 12;
// This many farms within this reach of one another are drawn as one count.
const GROUP_SIZE = 3;
const GROUP_REACH_PX = 24;
// As in map.css.
const NAME_FONT = "11px";
const VILLAGE_FONT = "700 13px";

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

// Each heap is a count with a name beside it. Returns the villages that these names give.
function drawHeaps(day, heaped, others, { space, put, widthOf }, { wire, zoomTo }) {
  const spots = heaped.map((heap) => {
    const middle = heap.reduce((sum, place) => sum.add(place.at), L.point(0, 0)).divideBy(heap.length);
    return [middle, ...around(middle, 16, 16), ...around(middle, 27, 27)].find((at) => space.take(at, 26, 26)) || middle;
  });
  const namedVillages = new Set();
  heaped.forEach((heap, index) => {
    const sites = heap.map((place) => place.site);
    const { text, village } = heapName(day, sites);
    namedVillages.add(village);
    const width = widthOf(text, VILLAGE_FONT);
    const free = spotsRound(spots[index], width, 14);
    const clear = hidingNone(free.slice(0, 8), width, others, 8);
    const nameSpot = [...clear, ...free].find((at) => space.take(at, width, 17)) || free[0];
    const troubled = sites.some((site) => site.alerts.length);
    const count = put(troubled ? "group trouble" : "group", String(heap.length), spots[index]);
    const lines = [...sites.slice(0, 12).map((site) => site.name), ...(sites.length > 12 ? ["…"] : []), day.words.group];
    for (const node of [count, put("village of-group", text, nameSpot)]) {
      wire(node, { name: text, lines, alerts: [], at: sites[0].at });
      L.DomEvent.on(node, "click", (event) => (L.DomEvent.stop(event), zoomTo(sites.map((site) => site.at))));
    }
  });
  return namedVillages;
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
  const family = getComputedStyle(pane).fontFamily;
  function widthOf(text, font) {
    ruler.font = font + " " + family;
    return Math.min(ruler.measureText(text).width, 180) + 6;
  }
  const nameWidth = (site) => widthOf(site.name, NAME_FONT);
  const pen = { space, put, widthOf };
  for (const place of places.filter((place) => place.site.found)) {
    const spot = place.at.subtract([0, 29]);
    space.claim(spot, nameWidth(place.site) * 1.2 + 8, 22);
    wire(put("name of-found", place.site.name, spot), place.site);
  }

  const grouping = !crowded && !focused && day.routes.length && map.getZoom() < closestZoom(day);
  const heaped = grouping ? heaps(places.filter((place) => !place.marked && !place.site.found)) : [];
  places = places.filter((place) => !heaped.some((heap) => heap.includes(place)));
  const namedVillages = drawHeaps(day, heaped, places, pen, { wire, zoomTo });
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

  nameVillages(map, day, namedVillages, places, crowded, pen);
  nameLandmarks(map, day.landmarks.filter((landmark) => landmark.is_town), pen);
  if (!day.routes.length) places.forEach((place) => space.claim(place.at, 8, 8));
  // On a crowded map, a few farms' names are the last resort for finding one's way.
  const namesNoPlace = !day.villages.length && !day.landmarks.length;
  const mostNames = crowded && namesNoPlace ? MOST_NAMES_IN_A_CROWD : MOST_NAMES;
  let names = 0;
  for (const place of places.filter((place) => !place.site.found)) {
    if (names === mostNames || (crowded && !place.marked && !namesNoPlace)) break;
    const width = nameWidth(place.site);
    const spot = around(place.at, (place.width + width) / 2 + 1, 20).find((at) => space.take(at, width, 16));
    if (!spot) continue;
    put("name of-" + place.site.role, place.site.name, spot);
    names += 1;
  }

  for (const route of crowded ? [] : day.routes.filter(shown)) {
    for (const leg of route.legs) {
      const arrow = [0.5, 0.35, 0.65].map((share) => along(leg.laid, share)).find((a) => a && space.take(a.at, 10, 10));
      if (!arrow) continue;
      const drawn = put("arrow", "", arrow.at);
      drawn.style.background = route.colour;
      drawn.style.transform = "translate(-50%, -50%) rotate(" + arrow.angle + "rad)";
    }
  }
  nameLandmarks(map, day.landmarks.filter((landmark) => !landmark.is_town), pen);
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
