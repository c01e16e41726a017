// The time cursor and the time zoom, as shares of the transfer. They move without a message to the server.

import {recall, remember} from "./address.js"
import {clamp} from "./vectors.js"

const WHOLE = [0, 1]
const watchers = {cursor: [], zoom: [], timeline: []}

// Read it anywhere; change it through the functions below. `timeline` is the server's description, or null.
export const clock = {cursor: 0.3, window: WHOLE, timeline: null}

// `change` is "cursor", "zoom" or "timeline".
export const onClock = (change, watcher) => watchers[change].push(watcher)

function announce(change) {
  for (const watcher of watchers[change]) watcher()
}

const share = (text, otherwise) => (text && Number.isFinite(+text) ? clamp(+text, 0, 1) : otherwise)

// From the address or, failing that, from `first`, which has the same keys.
export function restoreClock(first) {
  const ends = (recall("zoom") ?? first.zoom ?? "").split(",")
  const [start, end] = [share(ends[0], 0), share(ends[1], 1)]
  if (end - start > 1e-9) clock.window = [start, end]
  clock.cursor = clamp(share(recall("cursor") ?? first.cursor, clock.cursor), ...clock.window)
}

// What is kept is rounded as the address is, so that a link shows just what is on the screen.
export function moveCursor(to, keep = true) {
  if (keep) remember("cursor", Number(to.toPrecision(9)))
  clock.cursor = clamp(keep ? Number(recall("cursor")) : to, ...clock.window)
  announce("cursor")
}

export function zoom(ends = WHOLE) {
  const [start, end] = ends.map((each) => Number(each.toPrecision(9)))
  if (!(end - start > 1e-7)) return
  clock.window = [start, end]
  remember("zoom", end - start === 1 ? null : `${start},${end}`)
  announce("zoom")
  moveCursor(clamp(clock.cursor, start, end))
}

export function setTimeline(timeline) {
  clock.timeline = timeline
  announce("timeline")
}
