// Legs that would lie on one another are laid side by side. A lane is in px, so it is chosen for each view.

const LANES_PX = [0, 4, -4, 8, -8, 12, -12];
// Two lines nearer than this are taken to overlap.
const CLEARANCE_PX = 2.6;
const SAMPLE_PX = 2;
// So that a mere crossing moves no leg off its road.
const OVERLAP_WORTH_A_LANE_PX = 12;

// Returns a function that lays a line of container points in the clearest lane, and gives it back as laid.
function laneKeeper(size) {
  const taken = new Uint8Array(size.x * size.y);
  const view = L.bounds([4, 4], size.subtract([4, 4]));
  const steps = [-2, -1, 0, 1, 2];
  const brush = steps.flatMap((y) => steps.filter((x) => Math.hypot(x, y) < CLEARANCE_PX).map((x) => y * size.x + x));

  function pixelsOf(line) {
    const pixels = [];
    for (let index = 1; index < line.length; index++) {
      const [from, to] = L.LineUtil.clipSegment(line[index - 1], line[index], view) || [];
      const count = from ? Math.ceil(from.distanceTo(to) / SAMPLE_PX) : 0;
      for (let step = 0; step < count; step++) {
        const x = from.x + ((to.x - from.x) * step) / count;
        const y = from.y + ((to.y - from.y) * step) / count;
        pixels.push(Math.round(y) * size.x + Math.round(x));
      }
    }
    return pixels;
  }

  return (line) => {
    let best;
    for (const [lane, offsetPx] of LANES_PX.entries()) {
      const lanePrice = Math.ceil(lane / 2) * OVERLAP_WORTH_A_LANE_PX;
      if (best && best.price <= lanePrice) break;
      const moved = beside(line, offsetPx);
      const pixels = pixelsOf(moved);
      const price = lanePrice + SAMPLE_PX * pixels.filter((pixel) => taken[pixel]).length;
      if (!best || price < best.price) best = { moved, pixels, price };
    }
    best.pixels.forEach((pixel) => brush.forEach((step) => (taken[pixel + step] = 1)));
    return best.moved;
  };
}

// The line moved to its right, with its two ends left where they are.
function beside(line, offsetPx) {
  if (!offsetPx) return line;
  // Bends smaller than the offset would turn into loops.
  const plain = L.LineUtil.simplify(line, Math.abs(offsetPx) / 5);
  const normals = plain.slice(1).map((point, index) => {
    const step = point.subtract(plain[index]);
    return L.point(-step.y, step.x).divideBy(Math.hypot(step.x, step.y) || 1);
  });
  const moved = plain.map((point, index) => {
    const before = normals[Math.max(index - 1, 0)];
    const after = normals[Math.min(index, normals.length - 1)];
    // A mitre, which is cut short at a hairpin.
    const closeness = Math.max(1 + before.x * after.x + before.y * after.y, 0.7);
    return point.add(before.add(after).multiplyBy(offsetPx / closeness));
  });
  return [line[0], ...moved, line.at(-1)];
}

// Sets each leg's `laid`, in container points. The `wanted` legs get lanes, in their order.
function layLegs(map, legs, wanted) {
  const corner = map.getPixelOrigin().add(map.containerPointToLayerPoint([0, 0]));
  for (const leg of legs) {
    leg.laid = L.LineUtil.simplify(leg.points.map((at) => map.project(at).subtract(corner)), 0.5);
  }
  const lay = laneKeeper(map.getSize());
  wanted.filter((leg) => leg.laid.length > 1).forEach((leg) => (leg.laid = lay(leg.laid)));
}
