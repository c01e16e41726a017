// The address bar, which holds the page's whole state: the server's keys, and the browser's own.
// Each finished change of the server's keys is a step for Back and Forward. The browser's own say how the page is
// looked at, and stay as they are.

import {currentGesture} from "./gesture.js"
import {stored} from "./storage.js"

const OWN_KEYS = /^(cursor|zoom|theme|present|view\..*)$/
const query = new URLSearchParams(location.search)
const keepsAddress = location.protocol.startsWith("http") || "site" in document.documentElement.dataset
const savedView = new URLSearchParams(document.querySelector('meta[name="saved-view"]')?.content)
for (const [key, value] of savedView) if (!query.has(key)) query.set(key, value)
let writing
let settled = false // whether the server has put the present step's keys in its own form
let gestureOfStep = null

const serverKeys = (keys) => String(new URLSearchParams([...keys].filter(([key]) => !OWN_KEYS.test(key))))
const address = () => `?${query}`.replaceAll("%2C", ",")

export function flushAddress() {
  clearTimeout(writing)
  if (keepsAddress && location.search !== address()) history.replaceState(null, "", address())
}

// Browsers limit how often the address may change.
function writeSoon() {
  clearTimeout(writing)
  writing = setTimeout(flushAddress, 120)
}

export const recall = (key) => query.get(key)

// One of the browser's own keys; null removes it.
export function remember(key, value) {
  if (value === null) query.delete(key)
  else query.set(key, value)
  writeSoon()
}

// A report opens with the cursor and the viewpoints that it was saved with, which only the browser knows.
export function withView(html) {
  const view = new URLSearchParams([...query].filter(([key]) => /^(cursor|view\..*)$/.test(key)))
  return html.replace('<meta name="saved-view" content="', (start) => start + String(view).replaceAll("&", "&amp;"))
}

function takeServerKeys(text) {
  const own = [...query].filter(([key]) => OWN_KEYS.test(key))
  for (const key of [...query.keys()]) query.delete(key)
  for (const [key, value] of [...new URLSearchParams(text), ...own]) query.set(key, value)
}

// `scenario` is the query that Explore and Maps should carry on with.
export function setServerKeys(text, scenario) {
  const gesture = currentGesture()
  const changed = serverKeys(new URLSearchParams(text)) !== serverKeys(query)
  const isNewStep = keepsAddress && settled && changed && !(gesture && gesture === gestureOfStep)
  if (isNewStep) flushAddress()
  takeServerKeys(text)
  if (isNewStep) {
    history.pushState(null, "", address())
    gestureOfStep = gesture
  } else writeSoon()
  settled = true
  if (scenario) stored("sessionStorage", "scenario", scenario)
}

// A page that can go to another address in place cancels the event; see components/browser.js.
export function followHistory() {
  addEventListener("popstate", () => {
    const wanted = serverKeys(new URLSearchParams(location.search))
    const changed = wanted !== serverKeys(query)
    takeServerKeys(wanted)
    flushAddress()
    if (!changed) return
    ;[settled, gestureOfStep] = [false, null]
    if (dispatchEvent(new CustomEvent("restore-address", {detail: wanted, cancelable: true}))) location.reload()
  })
}

export function carryScenario(link) {
  link.addEventListener("click", () => {
    link.search = stored("sessionStorage", "scenario") ?? ""
  })
}
