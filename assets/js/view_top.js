// Each tab of plots is read from its top, where its explanation is.

export function startViewsAtTop() {
  let shown
  addEventListener("markup-shown", ({detail: markup}) => {
    const chosen = markup.querySelector('[data-action^="tab:"][aria-pressed="true"]')?.dataset.action
    if (!chosen) return
    // On a phone on its side, the plots scroll by themselves.
    if (shown && shown !== chosen) for (const part of document.querySelectorAll("main, .plot-grid")) part.scrollTo(0, 0)
    shown = chosen
  })
}
