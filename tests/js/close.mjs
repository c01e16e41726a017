import assert from "node:assert/strict"

export function assertClose(actual, expected, tolerance = 1e-12) {
  const [found, wanted] = [actual, expected].map((each) => (typeof each === "number" ? [each] : [...each]))
  const close = found.length === wanted.length && found.every((each, i) => Math.abs(each - wanted[i]) <= tolerance)
  assert.ok(close, `${found} is not within ${tolerance} of ${wanted}`)
}
