// A browser moves a slider as soon as a finger lands on it, even if the finger goes on to scroll the page.
// Here a slider keeps its value until the finger has moved sideways, or has lifted from a tap.

const SLOP = 6 // px that a finger may move in a tap
const GLIDING = 100 // ms after a swipe's last scroll, in which a tap only stops the page
const EDITS = ["input", "change"]

function holdValue(slider, start, mayBeTap) {
  const {value} = slider
  const holding = new AbortController()
  const options = {capture: true, signal: holding.signal}
  let touched = value
  const undo = (event) => {
    event.stopImmediatePropagation()
    if (slider.value !== value) touched = slider.value
    slider.value = value
  }
  const accept = (...types) => {
    holding.abort()
    if (touched === value) return
    slider.value = touched
    for (const type of types) slider.dispatchEvent(new Event(type, {bubbles: true, composed: true}))
  }
  const follow = ({type, pointerId, clientX, clientY}) => {
    if (pointerId !== start.pointerId) return
    const [across, down] = [Math.abs(clientX - start.clientX), Math.abs(clientY - start.clientY)]
    if (across > Math.max(SLOP, 2 * down)) accept("input")
    else if (type === "pointerup" && mayBeTap && down <= SLOP) accept(...EDITS)
  }
  // The slider's last "change" comes after the listeners of "touchend".
  const lifted = ({touches}) => touches.length || setTimeout(() => holding.abort())
  for (const type of EDITS) slider.addEventListener(type, undo, options)
  for (const type of ["pointermove", "pointerup"]) addEventListener(type, follow, options)
  for (const type of ["touchend", "touchcancel"]) addEventListener(type, lifted, options)
}

export function letSwipesPassSliders() {
  let swiped = false
  let scrolledAt = -Infinity
  const listen = (type, listener) => addEventListener(type, listener, true)
  listen("pointercancel", () => (swiped = true))
  listen("scroll", ({timeStamp}) => (scrolledAt = timeStamp))
  listen("pointerdown", (event) => {
    const [target] = event.composedPath()
    const gliding = swiped && event.timeStamp - scrolledAt < GLIDING
    swiped = false
    if (event.pointerType === "touch" && target.matches?.("input[type='range']")) holdValue(target, event, !gliding)
  })
}
