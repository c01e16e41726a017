// What the time cursor moves: the spacecraft, its orbit and thrust, the primer locus, and markers on paths.
// The server sends these at even times (see stage.py); everything between is worked out here.

// Row `share` of the way down a table that is stored flat.
function between(table, width, share) {
  const last = table.length / width - 1
  const row = Math.min(Math.floor(share * last), last - 1)
  const part = share * last - row
  return Array.from({length: width}, (_, i) => (1 - part) * table[row * width + i] + part * table[(row + 1) * width + i])
}

function trueLongitude(mean, ex, ey) {
  const [e, periapsis] = [Math.hypot(ex, ey), Math.atan2(ey, ex)]
  const anomaly = mean - periapsis - TURN * Math.round((mean - periapsis) / TURN)
  let eccentric = anomaly + 0.85 * e * Math.sign(anomaly)
  for (let i = 0; i < 20; i++) eccentric -= (eccentric - e * Math.sin(eccentric) - anomaly) / (1 - e * Math.cos(eccentric))
  return periapsis + Math.atan2(Math.sqrt(1 - e * e) * Math.sin(eccentric), Math.cos(eccentric) - e)
}

// One method at the cursor.
function moment(track, row, share) {
  const count = track.tags[0].points
  const [a, ex, ey, mean, ...axes] = between(track.data.orbit[row], 10, share)
  const flat = between(track.data.locus[row], 3 * count, share)
  const locus = Array.from({length: count}, (_, i) => flat.slice(3 * i, 3 * i + 3))
  const [first, second] = [axes.slice(0, 3), axes.slice(3)]
  const radial = (at) => plus(times(Math.cos(at), first), times(Math.sin(at), second))
  return {
    locus,
    longitude: trueLongitude(mean, ex, ey),
    style: JSON.parse(track.data.style[row]),
    place: (at) => times((a * (1 - ex * ex - ey * ey)) / (1 + ex * Math.cos(at) + ey * Math.sin(at)), radial(at)),
    inSpace: (at, [r, s, w]) => plus(times(r, radial(at)), times(s, radial(at + TURN / 4)), times(w, cross(first, second))),
    thrust(at) {
      const index = ((((at / TURN) * count - 0.5) % count) + count) % count
      const [low, part] = [Math.floor(index) % count, index % 1]
      return plus(times(1 - part, locus[low]), times(part, locus[(low + 1) % count]))
    },
  }
}

// The ellipse nearest to a locus, from its first harmonic.
function fitted(locus) {
  const mean = (weight) => times(1 / locus.length, plus(...locus.map((point, i) => times(weight((TURN * i) / locus.length), point))))
  const [centre, u, v] = [mean(() => 1), mean((at) => 2 * Math.cos(at)), mean((at) => 2 * Math.sin(at))]
  const on = (at) => plus(times(Math.cos(at), u), times(Math.sin(at), v))
  const turn = Math.atan2(2 * dot(u, v), dot(u, u) - dot(v, v)) / 2
  const [major, minor] = [on(turn), on(turn + TURN / 4)]
  const size = Math.max(...locus.map((point) => Math.hypot(...point)))
  const off = Math.max(...locus.map((point, i) => Math.hypot(...plus(point, times(-1, centre), times(-1, on((TURN * i) / locus.length))))))
  const [long, short] = [Math.hypot(...major), Math.hypot(...minor)]
  const wide = Math.max(...locus.map((point) => Math.hypot(...cross(plus(point, times(-1, centre)), major)))) / long
  const flat = short <= 1e-5 * size ? (wide <= 1e-4 * size ? "segment" : "arc") : null
  const shape = long <= 1e-5 * size + 1e-9 ? "point" : (flat ?? (off > 0.02 * size ? "curve" : "ellipse"))
  const normal = cross(major, minor)
  const level = shape === "segment" ? Math.hypot(major[0], major[1]) / long : Math.abs(normal[2]) / Math.hypot(...normal)
  const tilt = (Math.acos(Math.min(level, 1)) * 180) / Math.PI
  return {centre, major, minor, long, short, shape, tilt, size}
}

function caption({shape, long, short, tilt, size}, locus) {
  const [a, b, angle] = [long.toPrecision(3), short.toPrecision(3), `${tilt.toFixed(1)}°`]
  if (shape === "point") return size > 1e-9 ? "A point: the thrust is the same all round the orbit" : "A point: no thrust"
  if (shape === "arc") return "An arc, traced out and back in each revolution"
  if (shape === "segment") {
    const half = Math.max(...locus.map((point) => Math.hypot(...plus(point, times(-1, locus[0]))))) / 2
    return `A segment: half-length ${half.toPrecision(3)}, ${angle} from the R–S plane`
  }
  return `${shape === "curve" ? "Nearest ellipse" : "An ellipse"}: semi-axes ${a} and ${b}, tilted ${angle}`
}

class Sketch {
  constructor(see) {
    this.see = see
    this.strokes = {xs: [], ys: [], color: [], dash: [], width: [], alpha: []}
    this.marks = {x: [], y: [], color: []}
    this.caption = ""
  }

  flat(points, {color, dash = [], width = 1, alpha = 1}) {
    const row = {xs: points.map((point) => point[0]), ys: points.map((point) => point[1]), color, dash, width, alpha}
    for (const key in row) this.strokes[key].push(row[key])
  }

  line(points, style) {
    this.flat(points.map(this.see), style)
  }

  arrow(from, to, style, head) {
    const [[x0, y0], [x1, y1]] = [this.see(from), this.see(to)]
    const [angle, size] = [Math.atan2(y0 - y1, x0 - x1), Math.min(head, 0.5 * Math.hypot(x1 - x0, y1 - y0))]
    const barb = (side) => [x1 + size * Math.cos(angle + side), y1 + size * Math.sin(angle + side)]
    this.flat([[x0, y0], [x1, y1], barb(0.45), [NaN, NaN], [x1, y1], barb(-0.45)], style)
  }

  mark(point, color) {
    const [x, y] = this.see(point)
    for (const [key, value] of Object.entries({x, y, color})) this.marks[key].push(value)
  }
}

function sketchOrbit(sketch, now, extent, ink) {
  const round = (count) => Array.from({length: count}, (_, i) => (TURN * i) / (count - 1))
  if (Math.hypot(...now.place(now.longitude)) > 3 * extent) return // on its way to infinity
  const scale = (0.22 * extent) / (Math.max(...now.locus.map((point) => Math.hypot(...point))) + 1e-6)
  const push = (at, width) => {
    const from = now.place(at)
    sketch.arrow(from, plus(from, times(scale, now.inSpace(at, now.thrust(at)))), {color: ink, width}, 0.035 * extent)
  }
  sketch.line(round(145).map(now.place), {color: ink, width: 1.4})
  for (const at of round(17).slice(1)) push(at + TURN / 32, 1)
  push(now.longitude, 2.4)
  sketch.mark(now.place(now.longitude), now.style.color)
}

// Da Silva Fernandes and Sessin (1989), figure 1: the locus is where a plane cuts an elliptic cylinder along W.
function sketchCylinder(sketch, locus, {centre, major, minor, shape, size}) {
  if (shape !== "ellipse" && shape !== "curve") return
  const half = 1.15 * Math.max(0.3 * size, ...locus.map((point) => Math.abs(point[2])))
  const wall = {color: "#8a94a3", alpha: 0.55}
  for (const w of [-half, half]) sketch.line([...locus, locus[0]].map(([r, s]) => [r, s, w]), wall)
  for (const [r, s] of locus.filter((_, i) => i % 4 === 0)) sketch.line([[r, s, -half], [r, s, half]], {...wall, alpha: 0.3})
  const corners = [[1, 1], [1, -1], [-1, -1], [-1, 1], [1, 1]]
  sketch.line(corners.map(([u, v]) => plus(centre, times(1.15 * u, major), times(1.3 * v, minor))), {color: "#cc79a7", width: 1.3})
  for (const axis of [major, minor]) sketch.line([centre, plus(centre, axis)], {color: "#cc79a7", dash: [5, 4], width: 1.3})
}

function sketchAt(share, {cursor, feed, extent}, track, see, ink) {
  const sketch = new Sketch(see)
  if (cursor === "paths") {
    feed.data.xs?.forEach((xs, row) => sketch.mark([between(xs, 1, share)[0], between(feed.data.ys[row], 1, share)[0]], feed.data.color[row]))
    return sketch
  }
  const moments = track.data.orbit.map((_, row) => moment(track, row, share))
  const now = moments[track.tags[0]?.focus]
  if (!now) return sketch
  if (cursor === "orbit") {
    sketchOrbit(sketch, now, extent, ink)
    return sketch
  }
  const ellipse = fitted(now.locus)
  if (cursor === "cylinder") sketchCylinder(sketch, now.locus, ellipse)
  if (cursor === "cylinder" || cursor === "locus") sketch.caption = caption(ellipse, now.locus)
  for (const {locus, style} of moments) sketch.line([...locus, locus[0]], {...style, width: 2.2})
  sketch.arrow([0, 0, 0], now.thrust(now.longitude), {color: ink, width: 1.8}, 0.06 * extent)
  sketch.mark(now.thrust(now.longitude), now.style.color)
  return sketch
}
