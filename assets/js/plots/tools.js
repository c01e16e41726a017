// A plot's buttons, and filling the window with it.

import {recall, remember} from "../address.js"
import {savePlot} from "./export.js"

const FULL = "view.full" // in the address: the name of the plot that fills the window
const icon = (path) => `<svg viewBox="0 0 14 14" aria-hidden="true"><path d="${path}"/></svg>`
const [GROW, SHRINK] = [icon("M1 5V1h4M9 1h4v4M13 9v4H9M5 13H1V9"), icon("M2 2l10 10M12 2L2 12")]

export function button(parent, textContent, title, onclick) {
  return parent.appendChild(Object.assign(document.createElement("button"), {textContent, title, onclick}))
}

// Above the rest of the page, with no change to its place in it.
function raise(element, raised) {
  if (!element || Boolean(element.popover) === raised) return
  element.popover = raised ? "manual" : null
  if (raised) element.showPopover()
}

export class Tools {
  constructor(plot) {
    this.plot = plot
    this.element = Object.assign(document.createElement("div"), {className: "tools"})
    plot.card.append(this.element)
    const exports = this.element.appendChild(Object.assign(document.createElement("span"), {className: "exports"}))
    for (const format of ["PNG", "SVG"])
      button(exports, format, `Save this plot as ${format}`, () => savePlot(plot, format.toLowerCase()))
    this.grow = button(this.element, "", "", () => this.#fill(!this.full))
    this.grow.className = "grow"
    this.#showState()
    addEventListener("keydown", (event) => event.key === "Escape" && this.full && this.#fill(false))
    // The keyboard must not wander through what is covered.
    addEventListener("focusin", ({target}) => {
      if (this.full && !plot.card.contains(target) && !target.closest?.("#clock")) this.#fill(false)
    })
  }

  get full() {
    return Boolean(this.plot.card.popover)
  }

  #fill(full) {
    remember(FULL, full ? this.plot.message.name : null)
    this.restore()
    this.plot.draw()
  }

  #showState() {
    this.grow.innerHTML = this.full ? SHRINK : GROW
    this.grow.title = this.grow.ariaLabel = this.full ? "Back to the page" : "Fill the window"
  }

  // As the address says.
  restore() {
    const {card, message} = this.plot
    const full = recall(FULL) === message.name && !card.hidden
    if (full === this.full) return
    const clock = message.cursor || message.kind === "time" ? document.querySelector("#clock") : null
    raise(card, full)
    raise(clock, full)
    card.classList.toggle("with-clock", full && Boolean(clock))
    this.#showState()
  }
}
