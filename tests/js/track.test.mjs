import assert from "node:assert/strict"
import test from "node:test"
import {between, moment, placeOf} from "../../assets/js/cursor/track.js"
import {assertClose} from "./close.mjs"

const {PI, cos, sin, sqrt} = Math
const POLAR = [1, 0, 0, 0, 0, 1] // the orbit's plane is that of x and z
const twice = (row) => [...row, ...row]
const orbit = (p, ex, ey, longitude) => twice([p, ex, ey, longitude, ...POLAR])
// At the longitudes 45°, 135°, 225° and 315°.
const LOCUS = twice([0, 2, 0, 0, 0.5, 0, 0, 2, 0, 0, 4, 0])

test("a table is interpolated between its rows, up to the last", () => {
  const table = [0, 10, 1, 20, 5, 0]
  assertClose(between(table, 2, 0.25), [0.5, 15])
  assertClose(between(table, 2, 1), [5, 0])
})

test("the position solves Kepler's equation, also near a parabola and after many revolutions", () => {
  for (const e of [0, 0.3, 0.9, 0.99])
    for (const eccentric of [-3, -0.2, 0.01, 1.5, 3.1]) {
      const [a, mean] = [2, eccentric - e * sin(eccentric) + 200 * PI]
      const [along, across] = [a * (cos(eccentric) - e), a * sqrt(1 - e * e) * sin(eccentric)]
      // The periapsis is on the plane's second axis.
      assertClose(placeOf(orbit(a * (1 - e * e), 0, e, mean + PI / 2), 0.5), [-across, 0, along], 1e-9)
    }
})

test("the thrust is interpolated round the orbit, and turned from R, S and W into space", () => {
  const now = moment({orbit: orbit(1, 0, 0, 0), locus: LOCUS, points: 4}, 0)
  assertClose(now.thrust((3 * PI) / 4), [0, 0.5, 0])
  for (const longitude of [0, 2 * PI, -4 * PI]) assertClose(now.thrust(longitude), [0, 3, 0])
  assertClose(now.inSpace(PI / 2, [1, 2, 3]), [-2, -3, 1])
})

test("a hyperbola has no point beyond its asymptotes", () => {
  const now = moment({orbit: orbit(3, 2, 0, 0.4), locus: LOCUS, points: 4, escapes: true}, 0)
  assert.equal(now.longitude, 0.4)
  assertClose(now.place(0), [1, 0, 0])
  assert.ok(now.place(PI).every(Number.isNaN))
})

test("an engine gives full thrust where the primer passes the threshold, and none in eclipse", () => {
  const sun = [sqrt(0.5), 0, sqrt(0.5)]
  const stops = {table: twice([7, 1, ...sun]), wanted: twice([1, 0, 1, 1]), radius: 0.5}
  const now = moment({orbit: orbit(1, 0, 0, 0), locus: LOCUS, points: 4, stops}, 0)
  const longitudes = [1, 3, 5, 7].map((eighths) => (eighths * PI) / 4)
  assert.deepEqual(longitudes.map(now.state), ["burn", "coast", "shadow", "burn"])
  assertClose(
    longitudes.map((at) => now.thrust(at)[1]),
    [7, 0, 0, 7],
  )
})
