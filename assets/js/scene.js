// Three-dimensional scenes, as an orthographic projection that is turned in the browser.

const TURN = 2 * Math.PI
const dot = (u, v) => u[0] * v[0] + u[1] * v[1] + u[2] * v[2]
const cross = (u, v) => [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]]
const times = (k, u) => u.map((x) => k * x)
const plus = (...vectors) => vectors.reduce((sum, u) => sum.map((x, i) => x + u[i]))
const clamp = (x, low, high) => Math.min(Math.max(x, low), high)

// A function from a point to its place on the screen; NaN if the body hides it.
function camera([azimuth, elevation], body = 0) {
  const [c, s, ce, se] = [Math.cos(azimuth), Math.sin(azimuth), Math.cos(elevation), Math.sin(elevation)]
  return ([x, y, z]) => {
    const [across, near] = [c * y - s * x, c * x + s * y]
    const up = ce * z - se * near
    const hidden = ce * near + se * z < 0 && across * across + up * up < body * body
    return hidden ? [NaN, NaN] : [across, up]
  }
}

function projectLines(solid, see) {
  const flat = {...solid, xs: [], ys: []}
  delete flat.zs
  solid.xs.forEach((xs, row) => {
    const [across, up] = [new Float64Array(xs.length), new Float64Array(xs.length)]
    for (let i = 0; i < xs.length; i++) [across[i], up[i]] = see([xs[i], solid.ys[row][i], solid.zs[row][i]])
    flat.xs.push(across)
    flat.ys.push(up)
  })
  return flat
}

// How far a scene's lines go above or below its origin.
function reach(solid, see) {
  return Math.max(...projectLines(solid, see).ys.map((ys) => ys.reduce((most, y) => (Math.abs(y) > most ? Math.abs(y) : most), 0)))
}

// Widen one range so that a unit is as long on both axes.
function equalised([x, y], width, height) {
  const perPixel = Math.max((x[1] - x[0]) / width, (y[1] - y[0]) / height)
  const about = ([low, high], pixels) => [(low + high - perPixel * pixels) / 2, (low + high + perPixel * pixels) / 2]
  return [about(x, width), about(y, height)]
}
