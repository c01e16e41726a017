// A number with a slider, a typed field, its unit, and room for a message.

const LONGEST_BESIDE_LABEL = 14 // characters, as in -1.2345678e-05
const LONGEST_IN_BOX = 28 // characters; a longer text is written out under its box, unless its message quotes it
const MOST_MARKS = 14 // more stops than this are close enough together to need no marks on the track

let rowsMade = 0

// The box cannot widen during a drag, since that would move the slider under the pointer.
function shortText(value) {
  return [String(value), value.toPrecision(4)].find((text) => text.length <= 8) ?? value.toExponential(2)
}

// `first` is the date of day 1, and gives the time of day too.
function dateOf(day, first) {
  const date = new Date(Date.parse(first.slice(0, 10)) + (day - 1) * 864e5)
  return date.toISOString().slice(0, 10) + first.slice(10)
}

// Unicode lacks most subscripts, so a costate's label is λₐ or λ_θ. Both are set alike.
function labelNodes(text) {
  const [, symbol] = text.normalize("NFKC").match(/^λ_?(.)$/) ?? []
  return symbol ? ["costate λ", Object.assign(document.createElement("sub"), {textContent: symbol})] : [text]
}

// Fills `el`. Call `update` with each `NumberSpec`, and `answered` when the server has taken what was reported.
export function numberRow(el, report) {
  const id = `number-${++rowsMade}`
  el.classList.add("number-row")
  el.innerHTML = `<div class="number"><label for="${id}"></label><input type="range" min="0" max="1000">
    <input id="${id}" type="text" spellcheck="false" autocomplete="off" aria-describedby="${id}-message">
    <span class="unit"></span><p id="${id}-message" class="message" role="alert"></p></div>`
  const [row, label, slider, typed, unit, message] = el.querySelectorAll(".number, label, input, .unit, .message")
  let spec, scale, held, waiting, busy, described

  const along = (x) => (scale.log ? Math.log(x) : x)
  const positionOf = (value) => (1000 * (along(value) - along(scale.low))) / (along(scale.high) - along(scale.low))
  const valueAt = (position) => {
    const gap = (stop) => Math.abs(positionOf(stop) - position)
    if (scale.stops) return scale.stops.reduce((best, stop) => (gap(stop) < gap(best) ? stop : best))
    const x = along(scale.low) + (position / 1000) * (along(scale.high) - along(scale.low))
    const rounded = scale.log ? Math.exp(x).toPrecision(3) : (Math.round(x / scale.step) * scale.step).toPrecision(10)
    return Math.min(Math.max(Number(rounded), scale.low), scale.high)
  }

  const fillTrack = () => slider.style.setProperty("--share", slider.value / 1000)

  function markStops() {
    const place = (share) => `calc(${(100 * share).toFixed(2)}% + ${(0.5 - share).toFixed(4)} * (var(--thumb) - 2px))`
    const marked = scale.stops.length > MOST_MARKS ? [] : scale.stops
    const marks = String(marked.map((stop) => `${place(positionOf(stop) / 1000)} center / var(--mark)`))
    if (marks !== slider.style.getPropertyValue("--stops")) slider.style.setProperty("--stops", marks)
  }

  // Replacing a node restyles the whole form, so this is skipped when only the value has changed.
  function describe() {
    const words = JSON.stringify({...spec, value: 0, text: "", low: 0, high: 0})
    if (words === described) return
    described = words
    row.dataset.field = spec.field
    row.dataset.fold = spec.fold ?? ""
    row.classList.toggle("date", Boolean(spec.day_one))
    row.title = spec.tooltip
    label.replaceChildren(...labelNodes(spec.label))
    unit.textContent = spec.unit
    message.textContent = spec.message
    typed.setAttribute("aria-invalid", Boolean(spec.message))
    for (const input of [slider, typed]) input.setAttribute("aria-label", `${spec.name} ${spec.unit}`.trim())
    slider.disabled = typed.disabled = spec.disabled
  }

  function show() {
    describe()
    if (held || busy) return // the slider must not move, nor its scale change, under the pointer
    scale = spec
    if (scale.stops) markStops()
    slider.value = positionOf(spec.value)
    fillTrack()
    slider.setAttribute("aria-valuetext", `${spec.text} ${spec.unit}`)
    typed.value = row.dataset.text = spec.text
    row.classList.toggle("long", spec.text.length > LONGEST_BESIDE_LABEL)
    row.classList.toggle("overlong", spec.text.length > LONGEST_IN_BOX && !spec.message.includes(spec.text))
  }

  // One change is on its way at a time, and only the latest waits behind it.
  function send(change) {
    waiting = change
    if (busy || !waiting) return
    ;[busy, waiting] = [true, null]
    row.classList.add("busy")
    report(change)
  }

  function answered() {
    busy = false
    row.classList.remove("busy")
    waiting ? send(waiting) : show()
    if (spec.message && !held) row.scrollIntoView({block: "nearest"})
  }

  function update(next) {
    spec = next
    show()
  }

  const slid = (value, final) => {
    const date = scale.day_one && dateOf(value, scale.day_one)
    typed.value = date || shortText(value)
    if (scale.stops) slider.value = positionOf(value)
    fillTrack()
    send({text: date || String(value), unit: scale.unit, final})
  }
  slider.onpointerdown = () => (held = true)
  slider.onpointerup = slider.onpointercancel = () => setTimeout(() => (held = false))
  slider.oninput = () => slid(valueAt(slider.value), false)
  slider.onchange = () => slid(valueAt(slider.value), true)
  slider.onkeydown = (event) => {
    const direction = {ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1}[event.key]
    if (!direction) return
    event.preventDefault()
    const before = valueAt(slider.value)
    if (scale.stops) return slid(scale.stops[scale.stops.indexOf(before) + direction] ?? before, true)
    for (let n = 0; n < 100 && (n < 5 || valueAt(slider.value) === before); n++)
      slider.value = +slider.value + direction
    slid(valueAt(slider.value), true)
  }
  typed.onchange = () => send({text: typed.value.slice(0, 300), unit: scale.unit, final: true})
  return {update, answered}
}
