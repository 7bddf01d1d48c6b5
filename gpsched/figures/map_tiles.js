// The base map and its switch. No tile is asked for until the user has chosen one, here or in the settings.

const TILE_PATIENCE_MS = 10000;
const SWITCH_MEMORY = "gpsched-base-map";

// Says why when a whole view's tiles fail. A few missing ones, as at the edge of a server's area, are normal.
function tileLayers(tiles, tellCause) {
  const causes = tiles.layers.map(() => "");
  const layers = tiles.layers.map((address, index) => {
    const { subdomains, max_zoom: maxNativeZoom, min_zoom: minZoom } = tiles;
    const say = (cause) => ((causes[index] = cause), tellCause(causes.find(Boolean) || ""));
    let failed, timer;
    const shown = new Set();
    return L.tileLayer(address, { subdomains, minZoom, maxNativeZoom, maxZoom: 19, opacity: 0.8 })
      .on("loading", () => {
        failed = undefined;
        clearTimeout(timer);
        // A blocked server often leaves requests hanging for minutes.
        timer = setTimeout(() => shown.size || say(tiles.when_unreachable), TILE_PATIENCE_MS);
      })
      .on("tileload", (event) => (shown.add(event.tile), say("")))
      .on("tileunload", (event) => shown.delete(event.tile))
      .on("tileerror", (event) => (failed = event.tile.src))
      .on("load", async () => {
        clearTimeout(timer);
        if (shown.size || !failed) return;
        // An image does not tell why it failed. This request succeeds if the server answers at all.
        const answered = await fetch(failed, { mode: "no-cors" }).then(() => true, () => false);
        if (!shown.size) say(answered ? tiles.when_refused : tiles.when_unreachable);
      });
  });
  return L.featureGroup(layers, { attribution: credit({ text: tiles.attribution, href: tiles.attribution_url }) });
}

// Each new plan is a new map, so the tab remembers the switch, until the settings choose differently.
function switchMemory(chosen) {
  function attempt(action) {
    try {
      return action();
    } catch {
      // A browser may forbid storage.
      return undefined;
    }
  }
  const kept = attempt(() => JSON.parse(sessionStorage.getItem(SWITCH_MEMORY)));
  const remember = (state) => attempt(() => sessionStorage.setItem(SWITCH_MEMORY, JSON.stringify({ ...state, chosen })));
  return { recalled: kept && kept.chosen === chosen ? kept : undefined, remember };
}

function drawBaseMapSwitch(map, day, onChange) {
  const { offered, chosen, hint } = day.base_maps;
  if (!offered.length) return;
  const box = panel(map, "topleft", "base-map");
  const button = element("button", "", day.words.baseMap, box);
  const list = element("select", "", "", box);
  button.title = day.words.needsInternet;
  list.setAttribute("aria-label", day.words.baseMap);
  offered.forEach((tiles) => list.add(new Option(tiles.label, tiles.name)));
  if (hint) Object.assign(element("option", "", hint, list), { disabled: true });
  const notice = panel(map, "bottomleft", "panel no-tiles");

  const { recalled, remember } = switchMemory(chosen);
  const known = recalled && offered.some((tiles) => tiles.name === recalled.name);
  let on = known ? recalled.on : Boolean(chosen);
  if (known) list.value = recalled.name;
  let drawn;
  function show() {
    if (drawn) drawn.remove();
    drawn = undefined;
    notice.textContent = "";
    map.getContainer().classList.remove("tiled");
    if (on) {
      // An answer may come after its base map has been switched off.
      const layers = tileLayers(offered[list.selectedIndex], (cause) => {
        if (layers !== drawn) return;
        notice.textContent = cause;
        map.getContainer().classList.toggle("tiled", !cause);
      });
      drawn = layers.addTo(map);
    }
    button.setAttribute("aria-pressed", on);
    list.hidden = !on || list.length < 2;
    remember({ on, name: list.value });
  }
  button.addEventListener("click", () => ((on = !on), show(), onChange()));
  list.addEventListener("change", show);
  show();
}
