// A tab that loses its server says so, waits for it, and reloads from its address, which holds its state.
// A tab whose update raised on the server goes back to the address from before the user's last action.

import {flushAddress} from "./address.js"
import {holdEdits, isEditing, keepUnansweredEdits, repeatKeptEdits} from "./held_edits.js"
import {stored} from "./storage.js"

const BEAT = 2000 // ms between questions to the server, and between attempts to reach it
const SILENCE = 8000 // ms with no answer before the notice; a class that arrives at once can delay one by seconds
const GIVE_UP = 30000 // ms with no answer before the connection counts as lost
const LEAVING = 10000 // ms allowed for another page to take this one's place
const WORDS = {
  away: "The server is not answering. This page will come back by itself, with the numbers that you change meanwhile.",
  fault: "Something went wrong in the program itself; the server's log has the details.",
  undone: "Your last change was undone: something went wrong in the program itself. The server's log has the details.",
}

const notice = document.querySelector("#notice")
let arrived = false // the page's contents, over Bokeh's socket, which gives no sign if it fails to open
let idleAnswers = 0
let lost = false
let heard = performance.now()
let reloadAfter = 0
let beforeLastAction

function say(what) {
  if (notice.dataset.says === what) return
  notice.dataset.says = what
  notice.firstElementChild.textContent = WORDS[what] ?? ""
  notice.hidden = !what
}

// The wait lets a stopping server's other processes go too. Its random part, which keeps a class from coming back
// all at once, doubles with each loss that follows soon on another.
function lose() {
  if (lost) return
  lost = true
  const [at, count] = JSON.parse(stored("sessionStorage", "losses") || "[0, 0]")
  const recent = Date.now() - at < 120000 ? count : 0
  stored("sessionStorage", "losses", JSON.stringify([Date.now(), recent + 1]))
  const wait = BEAT + Math.random() * Math.min(1000 * 2 ** recent, 60000)
  reloadAfter = Math.max(reloadAfter, performance.now() + wait)
  holdEdits(() => notice.animate({scale: [1, 1.02, 1]}, 250))
  say("away")
}

function reload() {
  reloadAfter = performance.now() + LEAVING
  flushAddress()
  keepUnansweredEdits()
  location.reload()
}

function answered() {
  heard = performance.now()
  if (!arrived && ++idleAnswers > GIVE_UP / BEAT) lose()
  if (!lost && notice.dataset.says === "away") say("")
  if (lost && heard > reloadAfter && !isEditing()) reload()
}

// A heartbeat on a socket of our own, since a tab gets no event when a network drops its connection silently.
function keepHeartbeat() {
  let socket
  let hasOpened = false
  let asked = 0
  const beat = () => {
    const waited = asked > heard ? performance.now() - asked : 0
    if (hasOpened && waited > SILENCE) say("away")
    if (hasOpened && waited > GIVE_UP) lose()
    if (lost && waited > SILENCE) socket.close()
    if (!socket || socket.readyState > WebSocket.OPEN) open()
    else if (asked <= heard) ask()
  }
  const ask = () => {
    asked = performance.now()
    if (socket.readyState === WebSocket.OPEN) socket.send("")
  }
  const open = () => {
    socket = new WebSocket(new URL("pulse/ws", location.href).href.replace(/^http/, "ws"))
    asked = performance.now()
    socket.onopen = () => {
      hasOpened = true
      ask()
    }
    socket.onmessage = answered
    // A proxy may pass Bokeh's socket and not this one, so its refusal alone is no loss.
    socket.onclose = () => {
      if (hasOpened) lose()
      else if (!arrived) {
        idleAnswers = Number.POSITIVE_INFINITY
        say("away")
      }
    }
  }
  beat()
  setInterval(beat, BEAT)
}

// With no action to undo, going back would only meet the same fault again.
function undoAfterFault() {
  if (!beforeLastAction) return say("fault")
  stored("sessionStorage", "undone", "yes")
  flushAddress() // or its timer would write the failed change back
  history.replaceState(null, "", beforeLastAction)
  location.reload()
}

const isServed = Boolean(notice) && location.protocol.startsWith("http")

export function watchServer() {
  if (!isServed) return
  notice.querySelector("button").onclick = reload
  // Some browsers close a page's sockets as soon as a link is followed.
  addEventListener("beforeunload", () => {
    reloadAfter = performance.now() + LEAVING
  })
  for (const action of ["pointerdown", "keydown"]) {
    const acted = () => {
      beforeLastAction = location.href
      if (notice.dataset.says === "undone") say("")
    }
    addEventListener(action, acted, true)
  }
  if (stored("sessionStorage", "undone")) say("undone")
  stored("sessionStorage", "undone", "")
  keepHeartbeat()
  repeatKeptEdits()
}

export function watchConnection(bokehDocument) {
  if (!isServed) return
  arrived = true
  if (!lost && notice.dataset.says === "away") say("")
  bokehDocument.on_event("connection_lost", lose)
  bokehDocument.on_message("fault", undoAfterFault) // from explorer/app/tabs/faults.py
  if (!bokehDocument.roots().length) say("fault") // the process that took the socket failed to build the page
}
