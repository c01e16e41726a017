// Unpacks a picture from explorer/app/rendering/packing.py.

const floats = (size) => (size === 4 ? Float32Array : Float64Array)

// A curve comes with all its coordinates in one array.
function split(curve) {
  const count = curve.points.length / curve.dimensions
  const [xs, ys, zs] = Array.from({length: curve.dimensions}, (_, axis) =>
    curve.points.subarray(axis * count, (axis + 1) * count),
  )
  return Object.assign(curve, {xs, ys, zs})
}

// The inverse of `encoded` in quantising.py.
function decoded({origins, exponents, length, lags, gaps, interleaved}, bytes) {
  const count = origins.length * length
  const steps = new Int32Array(count)
  for (let i = 0; i < count; i++) {
    const zigzag = bytes[i] | (bytes[count + i] << 8) | (bytes[2 * count + i] << 16) | (bytes[3 * count + i] << 24)
    steps[i] = (zigzag >>> 1) ^ -(zigzag & 1)
  }
  for (const lag of lags) for (let i = lag; i < count; i++) steps[i] += steps[i - lag]
  const values = new Float64Array(count)
  for (const [row, origin] of origins.entries()) {
    const step = 2 ** exponents[row]
    for (let column = 0, i = row * length; column < length; column++, i++)
      values[interleaved ? column * origins.length + row : i] =
        gaps && !bytes[4 * count + i] ? NaN : origin + step * steps[i]
  }
  return values
}

// Null if the parts are those of another picture, as they are between two messages of one update.
export function unpacked({text, checksums, images}, parts) {
  if (checksums.some((checksum, index) => checksum !== parts[index]?.checksum)) return null
  function restored(value) {
    if (value === null || typeof value !== "object") return value
    if (value.$number) return Number(value.$number)
    if ("$image" in value) return images[value.$image]
    if (value.$smooth) {
      const {buffer, byteOffset} = parts[value.$smooth.part].bytes
      return decoded(value.$smooth, new Uint8Array(buffer, byteOffset + value.$smooth.start))
    }
    if (value.$array) {
      const [[size, start, count], {buffer, byteOffset}] = [value.$array, parts[0].bytes]
      return new (floats(size))(buffer, byteOffset + start, count)
    }
    for (const key in value) value[key] = restored(value[key])
    return value.dimensions ? split(value) : value
  }
  return restored(JSON.parse(text))
}
