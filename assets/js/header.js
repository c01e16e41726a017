// The header's buttons, but for the theme's: the sidebar, Copy link and presentation mode.

import {flushAddress, recall, remember} from "./address.js"
import {copyFrom} from "./clipboard.js"

const PHONE = matchMedia("(max-width: 700px)") // as in page.css
const SIDEWAYS = matchMedia("(orientation: landscape) and (max-height: 500px)") // a phone on its side, as in page.css
const isPhone = () => PHONE.matches || SIDEWAYS.matches

export const isPresenting = () => document.documentElement.hasAttribute("data-presenting")

function showSidebar(open) {
  document.body.classList.toggle("closed", !open)
  document.querySelector("#menu")?.setAttribute("aria-expanded", open)
}

// A phone and a projector need their width for the plots.
const resetSidebar = () => showSidebar(!isPhone() && !isPresenting())

export function startMenu(button) {
  button.onclick = () => {
    const opening = document.body.classList.contains("closed")
    showSidebar(opening)
    // The open sidebar leaves room for one plot, which the table above it should not take up.
    if (opening && isPhone() && !document.querySelector("main").scrollTop)
      document.querySelector("#results ~ .plot-grid")?.scrollIntoView()
  }
  PHONE.onchange = SIDEWAYS.onchange = resetSidebar
  resetSidebar()
}

export function startCopyLink(button) {
  button.onclick = () => {
    flushAddress()
    copyFrom(button, location.href, "Copy it from the address bar")
  }
}

export function startPresenting(button) {
  const show = (on) => {
    document.documentElement.toggleAttribute("data-presenting", on)
    button.setAttribute("aria-pressed", on)
    resetSidebar()
  }
  button.onclick = () => {
    const on = !isPresenting()
    remember("present", on ? "1" : null)
    show(on)
  }
  show(recall("present") === "1")
}

// A lecturer who goes to another page is still presenting.
export function carryPresenting() {
  addEventListener("click", (event) => {
    const link = event.composedPath().find((node) => node.matches?.("a[href]:not([href^='#'], [download])"))
    if (link?.origin !== location.origin) return
    const keys = new URLSearchParams(link.search)
    if (keys.get("present") === recall("present")) return
    recall("present") ? keys.set("present", recall("present")) : keys.delete("present")
    link.search = keys
  })
}
