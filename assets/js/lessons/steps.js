// A page that teaches in steps: a new step is read from its top, and the clock is shown only if the step has a use for it.

import {isPresenting} from "../header.js"

const CLICKER = {PageDown: 1, PageUp: -1} // the keys that a presenter's remote control sends

export function followSteps() {
  let shown
  let stepper
  const turn = (event) => {
    if (!(stepper && event.key in CLICKER && isPresenting())) return
    event.preventDefault()
    event.stopPropagation() // or a slider or a handle that has the focus would move
    stepper.querySelector(`[data-action="step:${Number(shown) + CLICKER[event.key]}"]`)?.click()
  }
  addEventListener("keydown", turn, true)
  addEventListener("markup-shown", ({detail: markup}) => {
    const heading = markup.querySelector("[data-step]")
    const untimed = markup.querySelector("[data-untimed]")
    if (heading || untimed) document.body.classList.toggle("untimed", Boolean(untimed))
    if (!heading) return
    if (shown && shown !== heading.dataset.step) {
      heading.focus({preventScroll: true})
      document.querySelector("main").scrollTo(0, 0)
    }
    shown = heading.dataset.step
    stepper = markup.querySelector(".stepper")
  })
}
