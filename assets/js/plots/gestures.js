// What the pointer and the keyboard do to a plot. They act on our own elements, never on Bokeh's.

import {clock, moveCursor, zoom} from "../clock.js"
import {clamp} from "../vectors.js"

const PIXELS_A_RADIAN = 120
const TURNS = {ArrowLeft: [-0.15, 0], ArrowRight: [0.15, 0], ArrowUp: [0, -0.15], ArrowDown: [0, 0.15]}
const FACTORS = {"+": 1.25, "=": 1.25, "-": 0.8}
const LONGEST_CLICK = 6 // pixels

const dataAt = (plot, event) => plot.coordinates(...plot.pixelOf(event))

// Pointer events, unlike Bokeh's gestures, treat a drag after a pause as a drag.
export function onDrag(surface, {start, move, end}) {
  surface.addEventListener("pointerdown", (event) => {
    if (event.button) return
    surface.setPointerCapture(event.pointerId)
    start(event)
    surface.onpointermove = move
    surface.onpointerup = surface.onpointercancel = (last) => {
      surface.onpointermove = surface.onpointerup = surface.onpointercancel = null
      end?.(last)
    }
  })
}

export function turnScene(plot) {
  const {card, surface, viewpoint} = plot
  const keep = () => {
    viewpoint.keep()
    plot.draw()
  }
  let last
  onDrag(surface, {
    start(event) {
      last = event
    },
    move(event) {
      plot.turnBy((event.clientX - last.clientX) / PIXELS_A_RADIAN, (event.clientY - last.clientY) / PIXELS_A_RADIAN)
      last = event
    },
    end(event) {
      const turned = plot.turning
      plot.turning = false
      if (event.type === "pointercancel")
        viewpoint.restore() // the finger was scrolling the page
      else if (turned) viewpoint.keep()
      plot.draw()
    },
  })
  card.tabIndex = 0
  card.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return // the browser's own zoom and history
    if (event.key in TURNS) viewpoint.turn(...TURNS[event.key])
    else if (event.key in FACTORS) viewpoint.magnify(FACTORS[event.key])
    else return
    event.preventDefault()
    keep()
  }
  surface.onwheel = (event) => {
    if (!event.ctrlKey) return
    event.preventDefault()
    viewpoint.magnify(Math.exp(-event.deltaY / 300))
    keep()
  }
  surface.ondblclick = () => {
    viewpoint.reset()
    plot.draw()
  }
}

// A drag across a history zooms to that stretch, and a click moves the cursor there.
export function zoomTime(plot) {
  const {card, surface} = plot
  const band = Object.assign(document.createElement("div"), {className: "band"})
  const shareAt = (event) => clamp(dataAt(plot, event)[0] / (clock.timeline?.duration ?? 1), ...clock.window)
  let first
  onDrag(surface, {
    start(event) {
      first = {x: event.clientX, share: shareAt(event)}
    },
    move(event) {
      band.style.left = `${Math.min(first.x, event.clientX) - card.getBoundingClientRect().left}px`
      band.style.width = `${Math.abs(event.clientX - first.x)}px`
      card.append(band)
    },
    end(event) {
      band.remove()
      if (event.type === "pointercancel") return
      const ends = [first.share, shareAt(event)].sort((a, b) => a - b)
      if (Math.abs(event.clientX - first.x) < LONGEST_CLICK) moveCursor(ends[0])
      else zoom(ends)
    },
  })
  surface.ondblclick = () => zoom()
}

export function pointAt(plot) {
  const {surface, message, reports} = plot
  const report = (first) => (event) => {
    const [x, y] = dataAt(plot, event)
    reports.add({plot: message.name, x, y, first})
  }
  surface.onclick = report(true)
  if (message.pointer !== "hover") return
  surface.onpointermove = (event) => reports.add({plot: message.name, hover: dataAt(plot, event)})
  surface.onpointerleave = () => reports.add({plot: message.name, hover: null})
}
