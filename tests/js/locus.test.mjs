import assert from "node:assert/strict"
import test from "node:test"
import {caption, fitted, outline} from "../../assets/js/cursor/locus.js"

const {PI, cos, sin} = Math
const sampled = (point) => Array.from({length: 48}, (_, i) => point(((i + 0.5) * PI) / 24))
const described = (point) => caption(fitted(sampled(point)), sampled(point))

test("an ellipse is recognised with its semi-axes and its angle to the R–S plane", () => {
  const tilted = (at) => [0.5 * sin(at + 1), 7 + 2 * cos(at + 1) * cos(PI / 6), 2 * cos(at + 1) * sin(PI / 6)]
  assert.match(described(tilted), /^An ellipse: semi-axes 2\.00 and 0\.500, .* 30\.0°$/)
  assert.match(
    described((at) => [cos(at), sin(at), 0.3 * cos(2 * at)]),
    /^Nearest ellipse: semi-axes 1\.00 and 1\.00/,
  )
})

test("a locus that is no ellipse is called what it is", () => {
  const shapes = {
    point: () => [0, 1, 0],
    segment: (at) => [0, 1, cos(at)],
    arc: (at) => [0, cos(cos(at)), sin(cos(at))],
    open: (at) => [at > 3 ? NaN : at, 1, 0],
  }
  for (const [shape, point] of Object.entries(shapes)) assert.equal(fitted(sampled(point)).shape, shape)
})

test("the outline is closed, and broken where a thrust of constant size swings between two samples", () => {
  const gaps = (point) => outline(sampled(point)).filter(([radial]) => Number.isNaN(radial)).length
  const circle = (at) => [cos(at), sin(at), 0]
  assert.deepEqual(outline(sampled(circle)).at(-1), sampled(circle)[0])
  assert.deepEqual([gaps(circle), gaps((at) => circle(at < PI ? at / 4 : PI + at / 4))], [0, 2])
})
