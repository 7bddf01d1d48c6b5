// What lies under the routes: roads, the shading round each village's farms, and a plane's grid.

// From the bottom up: a colour, and a width in px when a whole county is in view.
const ROAD_LOOKS = [
  ["tracks", "#d9d2c0", 0.7],
  ["minor_roads", "#c4bda9", 1],
  ["main_roads", "#bfb08a", 3.6],
  ["main_roads", "#fffaeb", 2],
];
const STREET_ZOOM = 13.5;
const VILLAGE_SHADE = { color: "#dcebcf", weight: 34, fillOpacity: 1, pane: "villages", interactive: false };

// A line comes as whole-number steps from point to point, which keeps the page small.
function unpack(steps, stepsPerUnit) {
  const points = [];
  for (let index = 0, lat = 0, lng = 0; index < steps.length; index += 2) {
    lat += steps[index];
    lng += steps[index + 1];
    points.push([lat / stepsPerUnit, lng / stepsPerUnit]);
  }
  return points;
}

function drawGround(map, day) {
  map.getContainer().classList.add("day-map");
  const panes = { villages: 290, ground: 300, sites: 450, labels: 620 };
  Object.entries(panes).forEach(([name, zIndex]) => (map.createPane(name).style.zIndex = zIndex));
  map.getPane("labels").classList.add("leaflet-zoom-hide");
  Object.assign(map.options, day.plane ? { minZoom: -16, maxZoom: 2 } : { minZoom: 2, maxZoom: 19 });
  drawRoads(map, day);
  day.villages.forEach((_name, village) => {
    const farms = day.sites.filter((site) => site.village === village);
    const corners = outline(farms.map((site) => site.at));
    L.polyline([...corners, corners[0]], { ...VILLAGE_SHADE, fill: true, noClip: true }).addTo(map);
  });
  map.attributionControl.setPrefix(false);
  if (day.road_credit) map.attributionControl.addAttribution(credit(day.road_credit));
  L.control.zoom({ zoomInTitle: day.words.zoomIn, zoomOutTitle: day.words.zoomOut }).addTo(map);
  L.control.scale({ imperial: false }).addTo(map);
}

// As HTML, which is what Leaflet takes.
function credit({ text, href }) {
  const made = element(href ? "a" : "span", "", text);
  if (href) Object.assign(made, { href, target: "_blank", rel: "noopener" });
  return made.outerHTML;
}

function drawRoads(map, day) {
  const renderer = L.canvas({ pane: "ground" });
  for (const [kind, color, weight] of ROAD_LOOKS.filter(([kind]) => day.roads[kind].length)) {
    const lines = day.roads[kind].map((steps) => unpack(steps, day.steps_per_unit));
    const roads = L.polyline(lines, { color, weight, renderer, interactive: false }).addTo(map);
    map.on("zoomend", () => roads.setStyle({ weight: map.getZoom() < STREET_ZOOM ? weight : 2 * weight }));
  }
}

// The convex hull, by Andrew's monotone chain.
function outline(points) {
  const sorted = [...points].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const turnsLeft = (a, b, c) => (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]);
  function side(ordered) {
    const kept = [];
    for (const point of ordered) {
      while (kept.length > 1 && !turnsLeft(kept.at(-2), kept.at(-1), point)) kept.pop();
      kept.push(point);
    }
    return kept;
  }
  return [...side(sorted), ...side(sorted.reverse())];
}

// A plane has no base map, so it gets lines at round numbers of km.
function drawGrid(map, grid) {
  grid.clearLayers();
  const view = map.getBounds();
  const [west, south, east, north] = [view.getWest(), view.getSouth(), view.getEast(), view.getNorth()];
  const rough = ((east - west) * 80) / map.getSize().x;
  const step = [1, 2, 5, 10].map((n) => n * 10 ** Math.floor(Math.log10(rough))).find((n) => n >= rough);
  const rule = (ends, metres, className) => {
    L.polyline(ends, { color: "#e4e0d3", weight: 1, pane: "ground", interactive: false }).addTo(grid);
    const html = element("span", "tick " + className, String(Number((metres / 1000).toPrecision(10))));
    const icon = L.divIcon({ html, className: "", iconSize: [0, 0] });
    L.marker(ends[0], { icon, pane: "ground", interactive: false, keyboard: false }).addTo(grid);
  };
  for (let x = Math.ceil(west / step) * step; x < east; x += step) rule([[south, x], [north, x]], x, "x");
  for (let y = Math.ceil(south / step) * step; y < north; y += step) rule([[y, west], [y, east]], y, "y");
}
