// The clock's controls: Play, the slider, the time, and the zoom's buttons.

import {clock, moveCursor, onClock, restoreClock, zoom} from "./clock.js"
import {dateText} from "./dates.js"
import {clamp} from "./vectors.js"

const SECONDS_A_REVOLUTION = 1.2
const SECONDS_A_SHOWING = [8, 40]

// Runs the cursor round the window, until the function that it returns is called.
function play() {
  let last = performance.now()
  let request = requestAnimationFrame(function advance(now) {
    request = requestAnimationFrame(advance)
    const [start, end] = clock.window
    const revolutions = (clock.timeline?.revolutions ?? 0) * (end - start)
    const seconds = clamp(SECONDS_A_REVOLUTION * revolutions, ...SECONDS_A_SHOWING)
    const next = clock.cursor + ((end - start) * Math.max(now - last, 0)) / 1000 / seconds
    last = now
    moveCursor(next > end ? start : next, false)
  })
  return () => {
    cancelAnimationFrame(request)
    moveCursor(clock.cursor)
  }
}

export function startClockBar(bar) {
  const [button, slider, time, zoomIn, zoomOut] = ["play", "cursor", "time", "zoom-in", "zoom-out"].map((id) =>
    bar.querySelector(`#${id}`),
  )
  let pause = null

  function show() {
    const {
      cursor,
      timeline,
      window: [start, end],
    } = clock
    const digits = end - start < 0.02 ? 7 : 4
    const elapsed = timeline ? `t = ${Number((cursor * timeline.duration).toPrecision(digits))} ${timeline.unit}` : ""
    const whole = timeline?.calendar && timeline.duration * timeline.calendar.step
    const date = timeline?.calendar && dateText(timeline.calendar.origin + cursor * whole, (end - start) * whole)
    time.value = date || elapsed
    time.title = date ? elapsed : ""
    time.classList.toggle("with-hour", time.value.includes(":"))
    slider.value = (cursor - start) / (end - start)
    slider.setAttribute("aria-valuetext", time.value)
    zoomOut.disabled = end - start === 1
  }

  button.onclick = () => {
    pause?.()
    pause = pause ? null : play()
    button.textContent = pause ? "Pause" : "Play"
    button.setAttribute("aria-pressed", Boolean(pause))
  }
  slider.oninput = () => moveCursor(clock.window[0] + slider.value * (clock.window[1] - clock.window[0]))
  zoomIn.onclick = () => zoom(clock.window.map((end) => clock.cursor + (end - clock.cursor) / 4))
  zoomOut.onclick = () => zoom()
  onClock("cursor", show)
  onClock("timeline", show)
  restoreClock(bar.dataset)
  show()
}
