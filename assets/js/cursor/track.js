// A transfer at the cursor. The server sends it at even times; everything between is worked out here.

import {cross, dot, plus, TURN, times} from "../vectors.js"

// Row `share` of the way down a table that is stored flat.
export function between(table, width, share) {
  const last = table.length / width - 1
  const row = Math.min(Math.floor(share * last), last - 1)
  const part = share * last - row
  return Array.from(
    {length: width},
    (_, i) => (1 - part) * table[row * width + i] + part * table[(row + 1) * width + i],
  )
}

function trueLongitude(mean, ex, ey) {
  const [e, periapsis] = [Math.hypot(ex, ey), Math.atan2(ey, ex)]
  const anomaly = mean - periapsis - TURN * Math.round((mean - periapsis) / TURN)
  let eccentric = anomaly + 0.85 * e * Math.sign(anomaly)
  for (let i = 0; i < 20; i++)
    eccentric -= (eccentric - e * Math.sin(eccentric) - anomaly) / (1 - e * Math.cos(eccentric))
  return periapsis + Math.atan2(Math.sqrt(1 - e * e) * Math.sin(eccentric), Math.cos(eccentric) - e)
}

// Where a companion is at the cursor.
export function placeOf(orbit, share) {
  const [semilatus, ex, ey, phase, ...axes] = between(orbit, 10, share)
  const at = trueLongitude(phase, ex, ey)
  const radial = plus(times(Math.cos(at), axes.slice(0, 3)), times(Math.sin(at), axes.slice(3)))
  return times(semilatus / (1 + ex * Math.cos(at) + ey * Math.sin(at)), radial)
}

// One method at the cursor.
export function moment(track, share) {
  const count = track.points
  const [semilatus, ex, ey, phase, ...axes] = between(track.orbit, 10, share)
  const flat = between(track.locus, 3 * count, share)
  const locus = Array.from({length: count}, (_, i) => flat.slice(3 * i, 3 * i + 3))
  const [first, second] = [axes.slice(0, 3), axes.slice(3)]
  const radial = (at) => plus(times(Math.cos(at), first), times(Math.sin(at), second))
  const index = (at) => ((((at / TURN) * count - 0.5) % count) + count) % count
  const now = {
    locus,
    longitude: track.escapes ? phase : trueLongitude(phase, ex, ey),
    style: track.style,
    place(at) {
      const closeness = 1 + ex * Math.cos(at) + ey * Math.sin(at)
      return times(closeness > 0 ? semilatus / closeness : NaN, radial(at)) // a hyperbola has no point beyond
    },
    inSpace: (at, [r, s, w]) =>
      plus(times(r, radial(at)), times(s, radial(at + TURN / 4)), times(w, cross(first, second))),
    thrust(at) {
      const [low, part] = [Math.floor(index(at)) % count, index(at) % 1]
      return plus(times(1 - part, locus[low]), times(part, locus[(low + 1) % count]))
    },
  }
  return track.stops ? withStops(now, track.stops, share, index) : {...now, primer: now.thrust}
}

// The thrust is then full or off, along the primer. `index` gives a longitude's place in the locus.
function withStops(now, {table, wanted, radius, colours}, share, index) {
  const [full, threshold, ...sun] = between(table, 5, share)
  const [count, primer] = [now.locus.length, now.thrust]
  const row = between(wanted, count, share)
  function state(at) {
    const place = now.place(at)
    const ahead = dot(place, sun)
    if (ahead < 0 && dot(place, place) - ahead ** 2 < radius ** 2) return "shadow"
    // Well off the sphere its side decides. Near it, an averaged engine may run in pulses.
    const excess = Math.hypot(...primer(at)) / threshold - 1
    const [before, after] = [row[Math.floor(index(at)) % count], row[Math.ceil(index(at)) % count]]
    const part = index(at) % 1
    const runs = threshold > 0 && Math.abs(excess) > 0.01 ? excess > 0 : (1 - part) * before + part * after > 0.5
    return runs ? "burn" : "coast"
  }
  const thrust = (at) => times(state(at) === "burn" ? full / Math.hypot(...primer(at)) : 0, primer(at))
  return {...now, primer, thrust, state, threshold, sun, colours}
}
