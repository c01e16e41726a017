// What the time cursor moves: the spacecraft, its orbit and thrust, the primer locus, and markers on paths.

import {plus, TURN, times} from "../vectors.js"
import {caption, fitted, outline} from "./locus.js"
import {Sketch} from "./sketch.js"
import {sketchStates, sketchSun, sketchThreshold, stateCaption} from "./stopping.js"
import {between, moment, placeOf} from "./track.js"

const GREY = "#8a94a3"
const LONGEST_THRUST = 0.26 // of a scene's extent
const AXIS_LENGTH = 0.2
const round = (count) => Array.from({length: count}, (_, i) => (TURN * i) / (count - 1))

function sketchOrbit(sketch, now, scene, timeline) {
  const {extent, thrust} = scene
  if (now.sun) sketchSun(sketch, now, scene, now.colours)
  const craft = now.place(now.longitude)
  if (Math.hypot(...craft) > 3 * extent) return // on its way to infinity
  const scale = thrust ? (LONGEST_THRUST * extent * timeline.thrust_power) / thrust : 0
  const push = (at, style) => {
    const from = now.place(at)
    const to = plus(from, times(scale, now.inSpace(at, now.thrust(at))))
    if (to.every(Number.isFinite)) sketch.arrow(from, to, {color: "ink", halo: true, ...style})
  }
  sketch.line(round(145).map(now.place), {color: "ink", width: 1.4, halo: true})
  for (const at of round(13).slice(1)) push(at + TURN / 24, {width: 1.1})
  for (const [index, [name, color]] of Object.entries(timeline.axes).entries()) {
    const along = now.inSpace(
      now.longitude,
      [0, 1, 2].map((axis) => (axis === index ? AXIS_LENGTH * extent : 0)),
    )
    sketch.arrow(craft, plus(craft, along), {color, width: 1.8, label: name, halo: true})
    sketch.letter(plus(craft, times(1.28, along)), name, color)
  }
  push(now.longitude, {width: 2.6})
  sketch.mark(craft, now.style.color)
}

// Da Silva Fernandes and Sessin (1989), figure 1: the locus is where a plane cuts an elliptic cylinder along W.
function sketchCylinder(sketch, locus, {centre, major, minor, shape, size}) {
  if (shape !== "ellipse" && shape !== "curve") return
  const half = 1.15 * Math.max(0.3 * size, ...locus.map((point) => Math.abs(point[2])))
  const wall = {color: GREY, alpha: 0.55}
  for (const w of [-half, half])
    sketch.line(
      [...locus, locus[0]].map(([r, s]) => [r, s, w]),
      wall,
    )
  for (const [r, s] of locus.filter((_, i) => i % 4 === 0))
    sketch.line(
      [
        [r, s, -half],
        [r, s, half],
      ],
      {...wall, alpha: 0.3},
    )
  const corners = [
    [1, 1],
    [1, -1],
    [-1, -1],
    [-1, 1],
    [1, 1],
  ]
  sketch.line(
    corners.map(([u, v]) => plus(centre, times(1.15 * u, major), times(1.3 * v, minor))),
    {color: "muted", width: 1.3},
  )
  for (const axis of [major, minor])
    sketch.line([centre, plus(centre, axis)], {color: "muted", dash: [5, 4], width: 1.3})
}

// A trail is the path as far as the cursor.
function sketchPaths(sketch, paths, share, trails) {
  for (const path of paths) {
    const here = [path.xs, path.ys, path.zs].filter(Boolean).map((axis) => between(axis, 1, share)[0])
    const passed = Array.from({length: Math.floor(share * (path.xs.length - 1)) + 1}, (_, i) => [
      path.xs[i],
      path.ys[i],
      path.zs?.[i],
    ])
    if (trails) sketch.line([...passed, here], path)
    sketch.mark(here, path.color)
  }
}

// Lines down to the R–S plane, which show how the locus stands above and below it.
function sketchStilts(sketch, {locus, style}) {
  const gap = [NaN, NaN, NaN]
  const stilts = locus.filter((_, i) => i % 2).flatMap(([r, s, w]) => [[r, s, w], [r, s, 0], gap])
  sketch.line(stilts, {color: style.color, width: 0.8, alpha: 0.3})
  sketch.line(
    outline(locus).map(([r, s]) => [r, s, 0]),
    {color: GREY, width: 1, alpha: 0.6},
  )
}

// `ghosts` are tracks, each with the factor that brings its thrust to the timeline's unit.
function sketchLocus(sketch, share, timeline, cursor, ghosts) {
  const moments = timeline.tracks.map((track) => moment(track, share))
  const now = moments[timeline.focus]
  const ellipse = fitted(now.locus)
  if (now.state) sketchThreshold(sketch, now, cursor === "cylinder" || cursor === "locus")
  else if (cursor === "cylinder") sketchCylinder(sketch, now.locus, ellipse)
  if (cursor === "locus") sketchStilts(sketch, now)
  if (cursor === "cylinder" || cursor === "locus")
    sketch.caption = now.state ? stateCaption(now) : caption(ellipse, now.locus)
  for (const [track, factor] of ghosts) {
    const faint = {color: track.style.color, width: 2.2, alpha: 0.3}
    sketch.line(outline(moment(track, share).locus.map((point) => times(factor, point))), faint)
  }
  for (const {locus, style} of moments.filter((each) => !(each === now && now.state)))
    sketch.line(outline(locus), {...style, width: now.state || timeline.brief ? 1.2 : 2.2})
  if (now.state) sketchStates(sketch, now, now.colours)
  sketch.arrow([0, 0, 0], now.primer(now.longitude), {color: "ink", width: 2.4})
  sketch.mark(now.primer(now.longitude), now.style.color)
}

// The server fades the style of a transfer that answers an earlier scenario.
function fadeIfStale(sketch, {tracks, focus}) {
  const {alpha} = tracks[focus].style
  if (alpha === 1) return
  for (const each of [...sketch.strokes, ...sketch.marks]) each.alpha = Math.min(each.alpha ?? 1, alpha)
  sketch.caption &&= "Faded: this is from before the last change"
}

// What one plot shows at `share` of the transfer. `earlier` is the timeline from before a drag.
export function sketchAt(share, {kind, cursor, paths}, timeline, {see, hides, scene, ranges, earlier}) {
  const sketch = new Sketch(see, hides)
  if (kind === "time") {
    const ends = ranges[1].map((y) => [share * timeline.duration, y])
    sketch.line(ends, {color: GREY, width: 1.5})
  } else if (cursor === "paths" || cursor === "trails") sketchPaths(sketch, paths, share, cursor === "trails")
  else if (cursor === "orbit") {
    for (const {orbit, name, color} of timeline.companions) sketch.body(placeOf(orbit, share), name, color)
    sketchOrbit(sketch, moment(timeline.tracks[timeline.focus], share), scene, timeline)
  } else if (cursor) {
    const ghosts = timeline.references.map((track) => [track, 1])
    if (earlier?.tracks.length) ghosts.push([earlier.tracks[earlier.focus], earlier.thrust_unit / timeline.thrust_unit])
    sketchLocus(sketch, share, timeline, cursor, ghosts)
  }
  if (kind !== "time" && cursor && !["paths", "trails"].includes(cursor)) fadeIfStale(sketch, timeline)
  return sketch
}
