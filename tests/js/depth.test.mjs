import assert from "node:assert/strict"
import test from "node:test"
import {RAMP, stretches} from "../../assets/js/scene/depth.js"

const VIEW = {middle: 0, extent: 1}

function path(depths, more) {
  const xs = Float64Array.from(depths.keys(), (index) => 3 * index)
  return {xs, ys: xs.map((x) => (4 * x) / 3), depths, color: "red", width: 2, alpha: 1, dash: [], ...more}
}

const ends = (found) => found.map(({xs}) => [xs[0] / 3, xs.at(-1) / 3])

test("the stretches join up, and the farther are fainter, thinner and behind the body", () => {
  const found = stretches(path([-0.9, -0.9, -0.9, 0.5, 0.5, 0.5]), VIEW)
  assert.equal(String(ends(found)), "0,2,2,3,3,5")
  const [far, middle, near] = found
  assert.ok(far.alpha < middle.alpha && middle.alpha < near.alpha && near.alpha === 1 && far.width < near.width)
  assert.deepEqual([far.behind, middle.behind, near.behind], [true, true, false])
})

test("a gap is left out, and the dashes go on after it", () => {
  const found = stretches(path([1, 1, NaN, 1, 1], {dash: [4, 2]}), VIEW)
  assert.equal(String(ends(found)), "0,1,3,4")
  assert.equal(found[1].offset, 15)
})

test("a steady curve does not fade", () => {
  assert.equal(stretches(path([-1, -1], {steady: true}), VIEW)[0].alpha, 1)
})

test("shades run from the first colour of the ramp to the last", () => {
  const [weak, strong] = stretches(path([1, 1, 1], {shades: [2, 6, 6]}), {...VIEW, shades: [2, 6]})
  assert.deepEqual([weak.color, strong.color], [RAMP[0], RAMP.at(-1)])
})
