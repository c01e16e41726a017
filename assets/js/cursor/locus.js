// The shape of a primer locus, in numbers and in words.

import {cross, dot, plus, TURN, times} from "../vectors.js"

// On a hyperbola the server leaves out the directions in which the orbit has no point.
const isOpen = (locus) => locus.some(([radial]) => Number.isNaN(radial))

// A thrust of one size stays on a sphere, so a long chord only spans a swing that is too quick for the samples.
// A segment is nothing but its chord, and keeps it.
function longestChord(locus) {
  const sizes = locus.map((point) => Math.hypot(...point)).sort((one, other) => other - one)
  const onSphere = sizes[Math.floor(0.75 * sizes.length)] > 0.98 * sizes[0]
  return onSphere && fitted(locus).shape !== "segment" ? 0.4 * sizes[0] : Infinity
}

// The points to draw. An open locus is broken where the thrust reverses from one point to the next.
export function outline(locus) {
  const [closed, open] = [[...locus, locus[0]], isOpen(locus)]
  const longest = open ? Infinity : longestChord(locus)
  const jumps = (from, to) => (open ? dot(from, to) < 0 : Math.hypot(...plus(to, times(-1, from))) > longest)
  return closed.flatMap((point, i) => (i && jumps(closed[i - 1], point) ? [[NaN, NaN, NaN], point] : [point]))
}

// The ellipse nearest to a locus, from its first harmonic.
export function fitted(locus) {
  if (isOpen(locus)) return {shape: "open"}
  const mean = (weight) =>
    times(1 / locus.length, plus(...locus.map((point, i) => times(weight((TURN * i) / locus.length), point))))
  const [centre, u, v] = [mean(() => 1), mean((at) => 2 * Math.cos(at)), mean((at) => 2 * Math.sin(at))]
  const on = (at) => plus(times(Math.cos(at), u), times(Math.sin(at), v))
  const turn = Math.atan2(2 * dot(u, v), dot(u, u) - dot(v, v)) / 2
  const [major, minor] = [on(turn), on(turn + TURN / 4)]
  const size = Math.max(...locus.map((point) => Math.hypot(...point)))
  const off = Math.max(
    ...locus.map((point, i) => Math.hypot(...plus(point, times(-1, centre), times(-1, on((TURN * i) / locus.length))))),
  )
  const [long, short] = [Math.hypot(...major), Math.hypot(...minor)]
  const wide = Math.max(...locus.map((point) => Math.hypot(...cross(plus(point, times(-1, centre)), major)))) / long
  const flat = short <= 1e-5 * size ? (wide <= 1e-4 * size ? "segment" : "arc") : null
  const shape = long <= 1e-5 * size + 1e-9 ? "point" : (flat ?? (off > 0.02 * size ? "curve" : "ellipse"))
  const normal = cross(major, minor)
  const level =
    shape === "segment" ? Math.hypot(major[0], major[1]) / long : Math.abs(normal[2]) / Math.hypot(...normal)
  const inclination = (Math.acos(Math.min(level, 1)) * 180) / Math.PI
  return {centre, major, minor, long, short, shape, inclination, size}
}

export function caption({shape, long, short, inclination, size}, locus) {
  if (shape === "open") return "An open arc: the orbit is a hyperbola here"
  const [a, b, angle] = [long.toPrecision(3), short.toPrecision(3), `${inclination.toFixed(1)}°`]
  if (shape === "point")
    return size > 1e-9 ? "A point: the thrust is the same all round the orbit" : "A point: no thrust"
  if (shape === "arc") return "An arc, traced out and back in each revolution"
  if (shape === "segment") {
    const half = Math.max(...locus.map((point) => Math.hypot(...plus(point, times(-1, locus[0]))))) / 2
    return `A segment: half-length ${half.toPrecision(3)}, ${angle} from the R–S plane`
  }
  return `${shape === "curve" ? "Nearest ellipse" : "An ellipse"}: semi-axes ${a} and ${b}, inclined ${angle}`
}
