// Paints shapes on a canvas. A shape is plain data in pixels, so `svg.js` can write the same picture to a file:
//
//   {type: "path", xs, ys, color, width, alpha, dash, offset, filled}   NaN breaks the line
//   {type: "ellipse", x, y, rx, ry, fill, color, width, alpha}          `fill` is a colour or {focus, stops}
//   {type: "text", x, y, text, size, color, bold, halo}                 from the left of its baseline
//   {type: "clip", box, shapes}
//
// A gradient's `focus` is in radii from the centre, and each of its `stops` is [share of the radius, colour, alpha].

import {TURN} from "../vectors.js"

export const FONT = "system-ui, sans-serif"
const font = (size, bold) => `${bold ? "bold " : ""}${size}px ${FONT}`
const ruler = document.createElement("canvas").getContext("2d")
const widths = new Map()

export function textWidth(text, size, bold = false) {
  const key = `${size} ${bold} ${text}`
  if (!widths.has(key)) {
    if (widths.size > 2000) widths.clear()
    ruler.font = font(size, bold)
    widths.set(key, ruler.measureText(text).width)
  }
  return widths.get(key)
}

function gradient(context, {focus = [0, 0], stops}) {
  const made = context.createRadialGradient(...focus, 0, 0, 0, 1)
  const byte = (alpha) => (256 + Math.round(255 * alpha)).toString(16).slice(1)
  for (const [at, color, alpha] of stops) made.addColorStop(at, color + byte(alpha))
  return made
}

function stroke(context, {color, width = 1, dash = [], offset = 0}) {
  context.strokeStyle = color
  context.lineWidth = width
  context.lineDashOffset = offset
  context.setLineDash(dash)
  context.stroke()
}

const PAINT = {
  path(context, shape) {
    const {xs, ys} = shape
    context.beginPath()
    for (let i = 0, down = false; i < xs.length; i++) {
      const finite = Number.isFinite(xs[i] + ys[i])
      if (finite && down) context.lineTo(xs[i], ys[i])
      else if (finite) context.moveTo(xs[i], ys[i])
      down = finite
    }
    if (!shape.filled) return stroke(context, shape)
    context.fillStyle = shape.color
    context.fill()
  },
  ellipse(context, shape) {
    const {x, y, rx, ry = rx, fill} = shape
    if (!Number.isFinite(x + y + rx + ry)) return
    context.beginPath()
    context.ellipse(x, y, rx, ry, 0, 0, TURN)
    if (fill) {
      context.save()
      context.transform(rx, 0, 0, ry, x, y)
      context.fillStyle = fill.stops ? gradient(context, fill) : fill
      context.fill()
      context.restore()
    }
    if (shape.color) stroke(context, shape)
  },
  text(context, {x, y, text, size, color, bold, halo}) {
    context.font = font(size, bold)
    if (halo) {
      Object.assign(context, {strokeStyle: halo, lineWidth: 3}).setLineDash([])
      context.strokeText(text, x, y)
    }
    context.fillStyle = color
    context.fillText(text, x, y)
  },
  clip(context, {box, shapes}) {
    context.save()
    context.beginPath()
    context.rect(box.left, box.top, box.width, box.height)
    context.clip()
    paintAll(context, shapes)
    context.restore()
  },
}

function paintAll(context, shapes) {
  for (const shape of shapes) {
    context.globalAlpha = shape.alpha ?? 1
    PAINT[shape.type](context, shape)
  }
}

const isPlain = (value) => typeof value !== "object" || value === null

function equal(one, other) {
  if (isPlain(one) || isPlain(other)) return Object.is(one, other)
  if ("length" in one) return one.length === other.length && one.every((each, i) => equal(each, other[i]))
  const keys = Object.keys(one)
  return keys.length === Object.keys(other).length && keys.every((key) => equal(one[key], other[key]))
}

export class CanvasLayer {
  shapes = []
  #painted = null

  constructor(parent, className) {
    this.canvas = Object.assign(document.createElement("canvas"), {className, hidden: true})
    parent.append(this.canvas)
  }

  show(shapes, {width, height}) {
    const {canvas} = this
    this.shapes = shapes
    if (canvas.hidden !== !shapes.length) canvas.hidden = !shapes.length // an empty one would still be composited
    if (!shapes.length) return
    const [across, down] = [width, height].map((length) => Math.round(length * devicePixelRatio))
    const wanted = [width, height, across, down, shapes]
    if (equal(wanted, this.#painted)) return // a step leaves most titles and cursors as they were
    this.#painted = wanted
    if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, {width: across, height: down})
    const context = canvas.getContext("2d")
    context.resetTransform()
    context.clearRect(0, 0, across, down)
    context.scale(across / width, down / height)
    context.lineJoin = "round"
    paintAll(context, shapes)
  }
}
