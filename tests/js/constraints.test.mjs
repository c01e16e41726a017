import assert from "node:assert/strict"
import test from "node:test"
import {placeOf, stepped, towards} from "../../assets/js/plots/constraints.js"
import {assertClose} from "./close.mjs"

// Ten pixels to the unit. A scene is seen along its y axis.
const PLOT = {
  box: {left: 0, top: 0, width: 100, height: 100},
  locate: (point) => [10 * point[0], 10 * point.at(-1)],
  coordinates: (x, y) => [x / 10, y / 10],
  axes: [
    [1, 0, 0],
    [0, 0, 1],
    [0, -1, 0],
  ],
}
const CORNER = {point: [2, 0], track: {xs: [0, 4, 4], ys: [0, 0, 4]}, values: [100, 80, 0]}

test("a handle goes to the nearest point of its track, and takes the value there", () => {
  assert.equal(placeOf(CORNER).value, 90)
  const {point, value} = towards(CORNER, placeOf(CORNER), [45, 60], PLOT)
  assertClose([...point, value], [4, 4, 0])
})

test("where a track passes the pointer twice, the handle keeps to its own branch", () => {
  const hairpin = {track: {xs: [0, 9, 9, 0], ys: [0, 0, 0.2, 0.2]}, values: [0, 1, 2, 3]}
  assertClose(towards(hairpin, {at: 0.4}, [45, 1.5], PLOT).point, [4.5, 0])
  assertClose(towards(hairpin, {at: 2.6}, [45, 0.5], PLOT).point, [4.5, 0.2])
})

test("a free handle stays inside the plot and, in a scene, at its depth", () => {
  const [flat, deep] = [{point: [1, 1]}, {point: [1, 7, 1]}]
  assertClose(towards(flat, placeOf(flat), [-50, 30], PLOT).point, [0, 3])
  assertClose(towards(deep, placeOf(deep), [20, 30], PLOT).point, [2, 7, 3])
})

test("the right and up arrows raise the value whichever way the track runs, as far as its end", () => {
  assertClose(stepped(CORNER, placeOf(CORNER), [1, 0], PLOT).value, 90.4)
  assertClose(stepped(CORNER, placeOf(CORNER), [0, -1], PLOT).value, 90.4)
  assert.equal(stepped(CORNER, {at: 0}, [1, 0], PLOT).value, 100)
})
