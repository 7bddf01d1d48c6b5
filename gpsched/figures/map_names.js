// The names of villages, of other settlements, and of heaps of farms.

const MOST_LANDMARKS = 24;
// Round a name of which there are many, so that they do not fill the map.
const CLEAR_ROOM_PX = [22, 18];

// The distinct values, the most frequent first.
function byFrequency(values) {
  const counts = new Map();
  values.forEach((value) => counts.set(value, (counts.get(value) || 0) + 1));
  return [...counts.keys()].sort((a, b) => counts.get(b) - counts.get(a));
}

// A heap goes by its main village; else by a settlement that most of it is near; else by one of its farms.
function heapName(day, sites) {
  const fill = (words, name) => words.replace("{name}", () => name);
  const villages = byFrequency(sites.map((site) => site.village));
  const village = villages.find((village) => village !== null);
  if (village !== undefined) {
    const name = day.villages[village];
    return { text: villages.length > 1 ? fill(day.words.andOthers, name) : name, village };
  }
  const [near] = byFrequency(sites.map((site) => site.near));
  return { text: near ? fill(day.words.near, near) : fill(day.words.andOthers, sites[0].name) };
}

// Free spots for a label round a point, the nearest first.
function spotsRound(at, width, clearPx) {
  return [0, 12, 24].flatMap((more) => {
    const [right, left, above, below, ...corners] = around(at, width / 2 + clearPx + more, clearPx + 9 + more);
    return [above, below, right, left, ...corners];
  });
}

// The spots at which a label of this width keeps `clearPx` from every place.
function hidingNone(spots, width, places, clearPx) {
  const isClear = (spot, { at }) => Math.abs(at.x - spot.x) > width / 2 + clearPx || Math.abs(at.y - spot.y) > 9 + clearPx;
  return spots.filter((spot) => places.every((place) => isClear(spot, place)));
}

// Each village in view is named amid its farms, unless a heap already carries its name.
function nameVillages(map, day, alreadyNamed, places, crowded, { space, put, widthOf }) {
  const view = map.getBounds();
  const [acrossPx, upPx] = CLEAR_ROOM_PX;
  const middle = (values) => values.sort((a, b) => a - b)[Math.floor(values.length / 2)];
  day.villages.forEach((name, village) => {
    const farms = day.sites.filter((site) => site.village === village && view.contains(site.at));
    if (!farms.length || alreadyNamed.has(village)) return;
    const points = farms.map((site) => map.latLngToContainerPoint(site.at));
    const at = L.point(middle(points.map((point) => point.x)), middle(points.map((point) => point.y)));
    const width = widthOf(name, VILLAGE_FONT);
    const spots = spotsRound(at, width, 10);
    const spot = crowded
      ? [at, ...spots.slice(0, 4)].find((spot) => space.take(spot, width + acrossPx, 17 + upPx))
      : [...hidingNone(spots, width, places, 4), ...spots].find((spot) => space.take(spot, width, 17));
    if (spot) put("village", name, spot);
  });
}

function nameLandmarks(map, landmarks, { space, put, widthOf }) {
  const view = map.getBounds();
  const [acrossPx, upPx] = CLEAR_ROOM_PX;
  let count = 0;
  for (const landmark of landmarks.filter((landmark) => view.contains(landmark.at))) {
    const at = map.latLngToContainerPoint(landmark.at);
    const width = widthOf(landmark.name, landmark.is_town ? VILLAGE_FONT : NAME_FONT);
    const room = landmark.is_town ? [width, 17] : [width + acrossPx, 15 + upPx];
    const spot = [at, at.subtract([0, 18]), at.add([0, 18])].find((spot) => space.take(spot, ...room));
    if (!spot) continue;
    put(landmark.is_town ? "landmark town" : "landmark", landmark.name, spot);
    if (++count === MOST_LANDMARKS) return;
  }
}
