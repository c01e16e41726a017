import assert from "node:assert/strict"
import test from "node:test"
import {clamp, cross, dot, plus, times} from "../../assets/js/vectors.js"

test("the cross product is right-handed and normal to both factors", () => {
  assert.deepEqual(cross([1, 0, 0], [0, 1, 0]), [0, 0, 1])
  const normal = cross([1, 2, 3], [-4, 5, 7])
  assert.deepEqual([dot(normal, [1, 2, 3]), dot(normal, [-4, 5, 7]), dot(normal, normal)], [0, 0, 14 * 90 - 27 ** 2])
})

test("sums and multiples work in two dimensions too", () => {
  assert.deepEqual(plus([1, 2], times(3, [1, -1]), [10, 20]), [14, 19])
})

test("clamping keeps a value between its bounds", () => {
  assert.deepEqual([clamp(-1, 0, 2), clamp(1, 0, 2), clamp(3, 0, 2)], [0, 1, 2])
})
