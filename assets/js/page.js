// Starts what every page has, whether a server, an offline report or a static site fills it.

import {carryScenario, followHistory, setServerKeys, withView} from "./address.js"
import {copyFrom} from "./clipboard.js"
import {zoom} from "./clock.js"
import {startClockBar} from "./clock_bar.js"
import {download} from "./download.js"
import {watchGestures} from "./gesture.js"
import {carryPresenting, startCopyLink, startMenu, startPresenting} from "./header.js"
import {keepProgress} from "./lessons/progress.js"
import {followSteps} from "./lessons/steps.js"
import {letSwipesPassSliders} from "./slider_touch.js"
import {steadyDuringDrags} from "./steady_results.js"
import {startTheme} from "./theme.js"
import {startViewsAtTop} from "./view_top.js"

const all = (selector) => document.querySelectorAll(selector)

function obey({address, unzoom, go, name, text}) {
  if (address) setServerKeys(...address)
  if (unzoom) zoom()
  if (go) location.assign(go)
  if (name) download(name, new Blob([name.endsWith(".html") ? withView(text) : text]))
}

export function startPage() {
  startTheme(document.querySelector("#theme"))
  followSteps()
  startViewsAtTop()
  keepProgress()
  for (const bar of all("#clock")) startClockBar(bar)
  for (const link of all("a[data-scenario]")) carryScenario(link)
  for (const menu of all("#menu")) startMenu(menu)
  for (const button of all("#copy")) startCopyLink(button)
  startPresenting(document.querySelector("#present"))
  carryPresenting()
  for (const results of all("#results")) steadyDuringDrags(results)
  watchGestures()
  letSwipesPassSliders()
  followHistory()
  addEventListener("copy-text", ({detail}) => copyFrom(detail.button, detail.text))
  addEventListener("server-command", (event) => obey(event.detail))
}
