// A link that ends in #NAME,NAME outlines those plots and keeps them in view, until the user does something.

export const linkedNames = location.hash.slice(1)
let names = linkedNames.split(",").filter(Boolean)

const linkedCards = () =>
  names.flatMap((name) => [...document.querySelectorAll(`.plot[data-plot="${CSS.escape(name)}"]:not([hidden])`)])

export function showLinkedPlots() {
  const cards = linkedCards()
  // Starting from the top, the page scrolls only as far as it must, so the summary stays whole if the plots fit.
  if (cards.length) document.querySelector("main").scrollTo(0, 0)
  // The first is scrolled to last, in case they do not all fit. The margin clears the clock's bar.
  for (const card of cards.reverse()) {
    Object.assign(card.style, {outline: "2px solid var(--accent)", scrollMargin: "72px 0 0"})
    card.scrollIntoView({block: "nearest"})
  }
}

if (names.length) {
  // Tables and other plots arrive later, and push these down.
  const layout = new ResizeObserver(showLinkedPlots)
  for (const part of document.querySelectorAll("main > *")) layout.observe(part)
  const release = () => {
    for (const card of linkedCards()) Object.assign(card.style, {outline: "", scrollMargin: ""})
    names = []
    layout.disconnect()
  }
  for (const action of ["pointerdown", "keydown", "wheel"])
    addEventListener(action, release, {capture: true, once: true})
}
