// Depth at a glance: a curve is cut into stretches, and the farther ones are fainter and thinner.

import {clamp} from "../vectors.js"

const LEVELS = 9
const STOPS = [
  [70, 90, 220],
  [150, 70, 200],
  [220, 70, 130],
  [245, 125, 55],
  [240, 190, 20],
]

// From weak to strong. Neither end is lost on a white or on a dark card.
export const RAMP = Array.from({length: 20}, (_, step) => {
  const at = (step / 19) * (STOPS.length - 1)
  const low = Math.min(Math.floor(at), STOPS.length - 2)
  return `rgb(${STOPS[low].map((part, i) => Math.round(part + (at - low) * (STOPS[low + 1][i] - part)))})`
})

// `path` is in pixels, with its `depths`. `shades`, if given, is the [low, high] that the ramp spans.
// Each stretch says whether it is `behind` the plane of the screen through the origin, where the body is.
export function stretches(path, {middle, extent, shades}) {
  const {xs, ys, depths} = path
  const found = []
  const kindAt = (i) => {
    const depth = (depths[i] + depths[i + 1]) / 2
    if (Number.isNaN(depth)) return NaN // a gap
    const level = path.steady ? LEVELS : Math.round(LEVELS * clamp(0.8 + (0.95 * (depth - middle)) / extent, 0, 1))
    const shade = shades
      ? Math.floor(RAMP.length * clamp((path.shades[i] - shades[0]) / (shades[1] - shades[0]), 0, 0.999))
      : 0
    return 2 * ((shade || 0) * (LEVELS + 1) + level) + (depth < 0)
  }
  let [start, kind, offset, travelled] = [0, kindAt(0), 0, 0]
  for (let i = 1; i < xs.length; i++) {
    if (path.dash.length) travelled += Math.hypot(xs[i] - xs[i - 1], ys[i] - ys[i - 1]) || 0
    const next = kindAt(i)
    if (next === kind) continue
    if (!Number.isNaN(kind)) {
      const level = (kind >> 1) % (LEVELS + 1)
      found.push({
        type: "path",
        xs: xs.subarray(start, i + 1),
        ys: ys.subarray(start, i + 1),
        color: shades ? RAMP[Math.floor((kind >> 1) / (LEVELS + 1))] : path.color,
        width: path.width * (0.72 + (0.36 * level) / LEVELS),
        alpha: path.alpha * (0.45 + (0.55 * level) / LEVELS),
        dash: path.dash,
        offset,
        behind: Boolean(kind & 1),
      })
    }
    ;[start, kind, offset] = [i, next, travelled]
  }
  return found
}
