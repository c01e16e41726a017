// One plot: a card with two canvases of our own, its handles and its buttons. `FlatPlot` puts a Bokeh figure between
// them, and `ScenePlot` paints on the lower one.
//
// What it shows depends only on the server's last message, the clock, the look, its viewpoint and its size. The one
// exception is the ghost of a drag, which `before.js` ends. `draw` works all of that out; `drawOver` is the cheap part
// that follows the cursor.

import {clock} from "../clock.js"
import {sketchAt} from "../cursor/sketches.js"
import {CanvasLayer} from "../paint/canvas.js"
import {givingWay, placeLabels, square, tagsOf} from "../paint/labels.js"
import {look, styled, themed} from "../paint/look.js"
import {dot, inPixels, letters, nudgedInto, withHead} from "../paint/shapes.js"
import {drag, inUnits} from "./before.js"
import {Handles} from "./handles.js"
import {Tools} from "./tools.js"

const GHOST_ALPHA = {light: 0.3, dark: 0.4}

// A subclass's `draw` sets `box` (the frame, in pixels), `ranges`, `pixels` (their scales) and `lettering` (the shapes
// that lie over all else). It has `see`, from a point of the drawing to its place on the ranges, and `flatten`, which
// does that to a curve.
export class Plot {
  #before = null
  #shape
  saving = false // while it is drawn for a file, which has no handles

  constructor(message, reports) {
    Object.assign(this, {message, reports})
    this.card = Object.assign(document.createElement("div"), {className: "plot", role: "group", plot: this})
    Object.assign(this.card.dataset, {plot: message.name, kind: message.kind, pointer: message.pointer})
    this.surface = this.card.appendChild(Object.assign(document.createElement("div"), {className: "surface"}))
    this.under = new CanvasLayer(this.surface, "under")
    this.over = new CanvasLayer(this.surface, "over")
    this.tools = new Tools(this)
    this.handles = new Handles(this, reports)
    new ResizeObserver(([{contentRect}]) => {
      if (!contentRect.width) return
      this.size = {width: Math.round(contentRect.width), height: Math.round(contentRect.height)}
      this.draw()
    }).observe(this.surface)
  }

  show(message, picture) {
    Object.assign(this, {message, picture})
    // Even an unchanged attribute makes the browser work out the plot's styles again.
    const label = message.title + (message.scene ? ". Arrow keys turn it." : "")
    if (this.card.ariaLabel !== label) this.card.ariaLabel = label
    const shape = [message.height, message.columns, message.rows]
    if (String(shape) !== this.#shape) {
      this.#shape = String(shape)
      this.card.style.setProperty("--height", `${message.height}px`)
      Object.assign(this.card.dataset, {columns: message.columns, rows: message.rows})
    }
    this.draw()
  }

  get drawable() {
    return Boolean(this.size) && !this.card.hidden
  }

  get seen() {
    return look(this.tools.full, !this.message.scene)
  }

  hides = () => false

  keepBefore() {
    this.#before = this.drawable && !this.message.image ? {message: this.message, timeline: clock.timeline} : null
  }

  // What it showed before the drag, in today's units; null unless that is wanted and something has changed.
  get before() {
    if (!drag.comparing) this.#before = null
    const before = this.#before
    if (!before || before.message === this.message || before.message.kind !== this.message.kind) return null
    if (before.units !== this.message.units)
      Object.assign(before, inUnits(before.message, this.message.units), {units: this.message.units})
    return before
  }

  // Held axes take these new values, which are in today's units, for the rest of the drag.
  giveWay(changes) {
    const {message, timeline, x, y, scene, curves} = this.before
    const moved = {...message, units: this.message.units, x, y, scene, lines: curves, areas: [], arrows: [], ...changes}
    this.#before = {message: moved, timeline}
  }

  get ghosts() {
    const curves = [...this.message.ghosts, ...((this.message.lingers && this.before?.curves) || [])]
    const alpha = this.seen.dark ? GHOST_ALPHA.dark : GHOST_ALPHA.light
    return curves.map((curve) => ({
      ...curve,
      ...(this.message.scene && {color: "muted"}),
      alpha,
      tag: "",
      result: false,
    }))
  }

  get ghostLabel() {
    const {lingers, ghost_label: pinned, cursor} = this.message
    const dragged = lingers && this.before && (this.before.curves.length || cursor)
    const names = [...new Set([pinned, dragged && "before"])].filter(Boolean)
    return names.length ? `faint: ${names.join(" and ")}` : ""
  }

  // These curves in the present look. One is lit, and the others dimmed, only if the plot has it.
  styled(curves) {
    const {lines, areas, arrows, ghosts} = this.message
    return styled(curves, this.seen, [...curves, ...lines, ...areas, ...arrows, ...ghosts])
  }

  // Curves of the drawing, as paths in pixels.
  paths(curves) {
    return this.styled(curves).map((curve) => inPixels(this.flatten(curve), this.pixels))
  }

  // The pixel of a point of the drawing.
  locate(point) {
    const [x, y] = this.see(point)
    return [this.pixels.x(x), this.pixels.y(y)]
  }

  pixelOf({clientX, clientY}) {
    const {left, top} = this.surface.getBoundingClientRect()
    return [clientX - left, clientY - top]
  }

  // The point on the plot's ranges that is at a pixel.
  coordinates(across, down) {
    const [{left, top, width, height}, [x, y]] = [this.box, this.ranges]
    return [x[0] + ((across - left) / width) * (x[1] - x[0]), y[1] - ((down - top) / height) * (y[1] - y[0])]
  }

  // The drawing's notes and tags, and any `more`, clear of `paths`, the handles, the dots, `taken` and `body`.
  label(paths, {more = [], taken = [], body, earlier = null}) {
    const {message, seen} = this
    const notes = message.notes.map(([text, ...point]) => ({text, anchors: [this.locate(point)]}))
    const points = [
      ...this.handles.all.map(({pixel, given}) => square(...pixel, given.size / 2 + 2)),
      ...message.dots.slice(0, 60).map(({x, y, z, size}) => square(...this.locate([x, y, z]), size / 2)),
    ]
    const tagged = this.saving ? [] : this.handles.all.filter(({given, element}) => given.tag && !element.hidden)
    const names = tagged.map(({pixel, given}) => ({
      text: given.tag,
      anchors: [pixel],
      color: themed(given.color, seen),
      size: 10,
      clearance: given.size / 2,
    }))
    const obstacles = {box: this.box, paths, taken: [...taken, ...points], body}
    return placeLabels([...notes, ...tagsOf(paths, seen), ...names, ...more], obstacles, seen, earlier)
  }

  followCursor() {
    if (this.message.cursor || this.message.kind === "time") this.drawOver()
  }

  drawOver() {
    if (!this.drawable || !this.pixels) return
    const {message, pixels, seen, before} = this
    const earlier = message.lingers ? before?.timeline : null
    this.sketch = sketchAt(clock.cursor, message, clock.timeline, {...this.sketching, earlier})
    const {strokes, marks, texts, caption} = this.sketch
    const tracks = this.handles.all.filter(({track}) => track)
    const rails = this.paths(tracks.map(({track}) => ({...track, color: "muted", width: 1, dash: [3, 4]})))
    const paths = this.styled(strokes).map((curve) => inPixels(curve, pixels))
    const moving = letters(texts, pixels, seen).map((each) => nudgedInto(this.clipBox, each))
    const shapes = [
      ...rails,
      ...paths
        .filter(({halo}) => halo)
        .map((path) => ({...path, color: seen.card, width: path.width + 2.4, alpha: 0.7})),
      ...paths.flatMap(withHead),
      ...marks.map((mark) => dot(mark, pixels, seen)),
      ...moving,
    ]
    const inside = {type: "clip", box: this.clipBox, shapes}
    const lettering = givingWay(this.lettering, moving)
    this.over.show([inside, ...lettering, ...(caption ? this.captionShapes(caption) : [])], this.size)
  }
}
