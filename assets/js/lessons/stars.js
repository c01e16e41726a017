// The steering game's record in the browser: the most stars earned in each challenge, and the loci last tried.

import {StoredRecord} from "../storage.js"
import {clamp} from "../vectors.js"
import {recordVisit} from "./last_visit.js"

const MOST_STARS = 3
const best = new StoredRecord("steering-stars") // by challenge

function show(markup) {
  let total = 0
  for (const button of markup.querySelectorAll("[data-stars]")) {
    const [challenge, earned] = [button.dataset.action, Number(button.dataset.stars)]
    const kept = clamp(Math.floor(best.read()[challenge]) || 0, 0, MOST_STARS)
    if (earned > kept) best.update({[challenge]: earned})
    const [count, stars] = [Math.max(earned, kept), button.querySelector(".stars")]
    stars.textContent = "★".repeat(count).padEnd(MOST_STARS, "☆")
    stars.ariaLabel = `${count} of ${MOST_STARS} stars`
    total += count
  }
  markup.querySelector('[data-action="forget"]').disabled = !total // not hidden, or the plots would move under a drag
}

export function keepStars() {
  if (!document.querySelector('[data-page="steer"]')) return
  addEventListener("server-command", ({detail: {address}}) => address && recordVisit(address[0]))
  addEventListener("markup-shown", ({detail: markup}) => {
    const forget = markup.querySelector('[data-action="forget"]')
    if (!forget) return
    forget.onclick = (event) => {
      // The server must start the challenges again too, or their present loci would earn the stars back.
      if (!confirm("Forget your stars, and start every challenge again?")) return event.stopPropagation()
      best.clear()
      for (const button of markup.querySelectorAll("[data-stars]")) button.dataset.stars = 0
      show(markup)
    }
    show(markup)
  })
}
