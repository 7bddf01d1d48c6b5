// Draws the day that map_canvas.py describes. Text is only ever set as text, never as HTML.

const DASHES = { grading: null, precooling: "7 6" };
const MANY_ROUTES = 24;
// In widths of the area that the routes cover.
const FAR_BEYOND_ROUTES = 1;
const MOST_PARTNERS = 4;

function card(thing, parent, brief) {
  const box = element("div", "card", "", parent);
  element("b", "", thing.name, box);
  if (thing.place) element("span", "place", thing.place, box);
  [...thing.lines, ...(brief ? [] : thing.pauses || [])].forEach((line) => element("div", "", line, box));
  thing.alerts.forEach((line) => element("div", "alert", line, box));
  return box;
}

function panel(map, position, className) {
  const control = L.control({ position });
  control.onAdd = () => element("div", className);
  const box = control.addTo(map).getContainer();
  L.DomEvent.disableClickPropagation(box);
  return box;
}

// Leaflet's own tooltips pass under the legend and run off the edge of a small map.
function tooltip(map) {
  const tip = element("div", "panel tip", "", map.getContainer());
  const within = (px, most) => Math.max(4, Math.min(px, most - 4)) + "px";
  function tell(thing, place) {
    tip.replaceChildren(card(thing));
    const at = map.latLngToContainerPoint(place);
    const room = map.getSize().subtract([tip.offsetWidth, tip.offsetHeight]);
    tip.style.left = within(at.x - tip.offsetWidth / 2, room.x);
    tip.style.top = within(at.y + 20 < room.y ? at.y + 16 : at.y - 16 - tip.offsetHeight, room.y);
  }
  return { tell, hush: () => tip.replaceChildren() };
}

// Shows all the points, and none of them under the legend.
function frame(map, day, points, bottomPx) {
  if (!points.length) return map.setView(day.plane ? [0, 0] : [35, 105], day.plane ? -6 : 4);
  const options = { paddingTopLeft: [48, 42], maxZoom: day.plane ? -2 : 15, animate: false };
  const fit = (rightPx) => map.fitBounds(points, { ...options, paddingBottomRight: [rightPx, bottomPx] });
  fit(40);
  const legend = map.getContainer().querySelector(".legend");
  const [width, height] = [legend.offsetWidth + 34, legend.offsetHeight + 24];
  const hidden = (at) => at.x > map.getSize().x - width && at.y < height;
  if (points.some((point) => hidden(map.latLngToContainerPoint(point)))) fit(width);
}

// Returns the fleets' tick boxes by service.
function drawLegend(map, day, onChange) {
  const legend = panel(map, "topright", "panel legend");
  const boxes = {};
  for (const service of Object.keys(DASHES).filter((s) => day.routes.some((route) => route.service === s))) {
    const row = element("label", "", "", legend);
    boxes[service] = Object.assign(element("input", "", "", row), { type: "checkbox", checked: true });
    boxes[service].addEventListener("change", onChange);
    element("i", "line " + service, "", row);
    element("span", "stop " + service, "1", row);
    element("span", "", day.words[service], row);
  }
  const present = {
    depot: day.sites.some((site) => site.role === "depot"),
    unserved: day.sites.some((site) => site.role === "unserved"),
    fallback: day.sites.some((site) => site.fallback),
    trouble: day.sites.some((site) => site.role === "farm" && site.alerts.length),
    estimated: day.routes.some((route) => route.legs.some((leg) => leg.estimated)),
  };
  for (const key of Object.keys(present).filter((key) => present[key])) {
    const row = element("div", "", "", legend);
    element("i", "key " + key, "", row);
    element("span", "", day.words[key], row);
  }
  return boxes;
}

function drawDay(map, day) {
  const legs = day.routes.flatMap((route) => route.legs);
  legs.forEach((leg) => (leg.points = unpack(leg.steps, day.steps_per_unit)));
  drawGround(map, day);
  drawBaseMapSwitch(map, day, redraw);
  let focus = day.routes.find((route) => route.focus);
  const many = day.routes.length > MANY_ROUTES;
  const fleets = drawLegend(map, day, refresh);
  if (day.warning) panel(map, "topleft", "panel warning").textContent = day.warning;
  const note = panel(map, "bottomright", "panel note");
  const grid = L.layerGroup().addTo(map);
  const enabled = (route) => fleets[route.service].checked;
  const shown = (route) => enabled(route) && (!focus || route === focus);
  const visits = (route, site) => site.stops.some((stop) => day.routes[stop.route] === route);
  // At the farms of a truck that is singled out, the other truck's stop is shown too: that is the hand-over.
  const stopsAt = (site) => (focus && !visits(focus, site) ? [] : site.stops.filter((stop) => enabled(day.routes[stop.route])));
  let partners = new Map();
  const single = (route) => {
    focus = route === focus ? undefined : route;
    refresh();
  };

  const { tell, hush } = tooltip(map);
  const wire = (node, site, route) => {
    L.DomEvent.on(node, { mouseenter: () => tell(site, site.at), mouseleave: hush });
    if (route) L.DomEvent.on(node, "click", (event) => (L.DomEvent.stop(event), hush(), single(route)));
  };

  // The trucks that share a route's farms, each with the number of hand-overs.
  function partnersOf(route) {
    const counts = new Map();
    const others = day.sites.filter((site) => visits(route, site)).flatMap((site) => site.stops.map((stop) => day.routes[stop.route]));
    others.filter((other) => other !== route && enabled(other)).forEach((other) => counts.set(other, (counts.get(other) || 0) + 1));
    return counts;
  }

  // A long way from the depot would squeeze the farms, which are what there is to read.
  function closeUp(route) {
    const farms = day.sites.filter((site) => visits(route, site)).map((site) => site.at);
    const framed = route.legs.filter((leg) => farms.length <= 2 || !leg.home);
    return [...farms, ...framed.flatMap((leg) => leg.points)];
  }

  let untouched = true;
  const driven = [...day.sites.filter((s) => s.role === "depot").map((s) => s.at), ...legs.flatMap((leg) => leg.points)];
  // One farm that no truck can reach must not squeeze all the routes into a corner.
  const near = day.routes.length ? L.latLngBounds(driven).pad(FAR_BEYOND_ROUTES) : undefined;
  const far = day.sites.filter((site) => near && !site.stops.length && !site.found && !near.contains(site.at));
  function fit(leftOut = far) {
    if (focus) return frame(map, day, closeUp(focus), 76 + 18 * Math.min(partnersOf(focus).size, MOST_PARTNERS));
    frame(map, day, [...day.sites.filter((site) => !leftOut.includes(site)).map((site) => site.at), ...driven], leftOut.length ? 60 : 34);
  }
  fit();

  // Legs to and from the depot are drawn faintly: there are many, and they say the least.
  for (const route of day.routes) {
    const parts = { between: [], home: [], estimated: [] };
    route.legs.forEach((leg) => parts[leg.estimated ? "estimated" : leg.home ? "home" : "between"].push(leg));
    route.drawn = Object.entries(parts).filter(([, legs]) => legs.length).map(([part, legs]) =>
      L.polyline([], {
        part,
        legs,
        className: ["route", route.service, part].join(" "),
        color: route.colour,
        dashArray: part === "estimated" ? "1 6" : DASHES[route.service],
        bubblingMouseEvents: false,
      })
        .on("mouseover", (event) => (tell(route, event.latlng), paint(route, true)))
        .on("mouseout", () => (hush(), paint(route)))
        .on("click", () => single(route)),
    );
  }
  function paint(route, hovered) {
    for (const line of route.drawn) {
      const home = line.options.part === "home";
      const usual = home ? [many ? 1 : 1.6, many ? 0.14 : 0.5] : [many ? 1.7 : 2.8, 0.9];
      const beside = partners.has(route) ? (home ? [1.4, 0.35] : [2.4, 0.8]) : [1.2, many ? 0.06 : 0.1];
      const [weight, opacity] = hovered || route === focus ? [home ? 2.6 : 4, 1] : focus ? beside : usual;
      line.setStyle({ weight, opacity });
      const spared = many && home && focus && route !== focus && !partners.has(route);
      enabled(route) && !spared ? line.addTo(map) : line.remove();
      if (route === focus) line.bringToFront();
    }
  }

  // What is drawn boldly gets the first choice of lanes. A large day's faint legs get none.
  function layRoutes() {
    const bold = focus ? [focus, ...partners.keys()] : day.routes.filter(enabled);
    const boldLegs = bold.flatMap((route) => route.legs);
    const homeLegs = bold.length > MANY_ROUTES ? [] : boldLegs.filter((leg) => leg.home);
    layLegs(map, legs, [...boldLegs.filter((leg) => !leg.home), ...homeLegs]);
    for (const line of day.routes.flatMap((route) => route.drawn)) {
      line.setLatLngs(line.options.legs.map((leg) => leg.laid.map((point) => map.containerPointToLatLng(point))));
    }
  }

  // Many large crosses would merge into a blot that hides the routes.
  const crosses = day.sites.filter((site) => site.role === "unserved").length;
  const crossPx = crosses > 40 ? 8 : crosses > 8 ? 13 : 20;
  const dots = [];
  for (const site of day.sites) {
    if (site.role === "depot" || site.role === "unserved") {
      const side = site.role === "depot" ? 20 : crossPx;
      const icon = L.divIcon({ className: "mark " + site.role, iconSize: [side, side] });
      wire(L.marker(site.at, { icon, keyboard: false, zIndexOffset: site.role === "depot" ? 1000 : 0 }).addTo(map).getElement(), site);
    } else if (site.fallback && !site.stops.length) {
      const side = day.sites.length < 150 ? 11 : 8;
      const icon = L.divIcon({ className: "mark fallback", iconSize: [side, side] });
      wire(L.marker(site.at, { icon, keyboard: false, pane: "sites" }).addTo(map).getElement(), site);
    } else {
      const dot = L.circleMarker(site.at, { className: "farm", pane: "sites", weight: 1.2 }).addTo(map);
      wire(dot.getElement(), site);
      dot.on("click", (event) => site.route && (L.DomEvent.stop(event), single(site.route)));
      dots.push([dot, site]);
    }
  }

  function redraw() {
    if (!map.getSize().x) return;
    layRoutes();
    note.replaceChildren();
    if (focus) {
      const box = card(focus, note, true);
      const most = [...partners].sort((a, b) => b[1] - a[1]);
      for (const [partner, count] of most.slice(0, MOST_PARTNERS)) {
        const row = element("div", "partner", "", box);
        element("i", "line " + partner.service, "", row).style.borderColor = partner.colour;
        element("span", "", partner.name + " · " + day.words.handOvers.replace("{count}", count), row);
      }
      if (most.length > MOST_PARTNERS) box.lastChild.lastChild.append(" …");
      element("button", "", day.words.showAll, note).onclick = () => (single(focus), fit());
    }
    const unseen = far.filter((site) => site.role === "unserved" && !map.getBounds().contains(site.at));
    if (unseen.length && !focus) {
      element("span", "alert", day.words.beyond + " " + unseen.length, note);
      element("button", "", day.words.showAll, note).onclick = () => ((untouched = false), fit([]));
    }
    if (day.plane) drawGrid(map, grid);
    hush();
    const zoomTo = (points) => {
      untouched = false;
      const zoom = Math.min(map.getBoundsZoom(points, false, [200, 160]), closestZoom(day));
      map.setView(L.latLngBounds(points).getCenter(), Math.max(zoom, map.getZoom() + 1));
    };
    const crowded = drawLabels(map, day, { shown, stopsAt, wire, zoomTo, focused: Boolean(focus) });
    if (crowded && !note.firstChild) note.textContent = day.words.crowded;
  }
  function refresh() {
    if (focus && !enabled(focus)) focus = undefined;
    map.getContainer().classList.toggle("focused", Boolean(focus));
    partners = focus ? partnersOf(focus) : new Map();
    day.routes.forEach((route) => paint(route));
    for (const [dot, site] of dots) {
      site.route = site.stops.map((stop) => day.routes[stop.route]).find(shown);
      const lit = site.route || (!day.routes.length && site.role === "farm");
      const alert = lit && site.alerts.length;
      dot.setRadius(alert ? 5 : lit && day.sites.length < 150 ? 4.5 : 3.4).setStyle({
        fillColor: site.route ? site.route.colour : lit ? "#0072B2" : "#b6bdc7",
        fillOpacity: 1,
        color: alert ? "#C81E1E" : lit && site.fallback ? "#8D6E63" : "white",
        weight: alert || (lit && site.fallback) ? 2.2 : 1,
      });
      if (alert || (focus && lit)) dot.bringToFront();
    }
    redraw();
  }

  for (const site of day.sites.filter((site) => site.found)) {
    const icon = L.divIcon({ className: "found", iconSize: [34, 34] });
    L.marker(site.at, { icon, interactive: false, keyboard: false, pane: "sites" }).addTo(map);
  }

  refresh();
  map.on("moveend", redraw).on("click", () => focus && single(focus));
  // The wheel scrolls the page until the map is clicked.
  L.DomEvent.on(map.getContainer(), {
    pointerdown: () => ((untouched = false), map.scrollWheelZoom.enable()),
    mouseleave: () => map.scrollWheelZoom.disable(),
  });
  // A map that starts in a hidden tab has no size until it is shown.
  new ResizeObserver(() => {
    map.invalidateSize();
    if (untouched) fit();
  }).observe(map.getContainer());
}
