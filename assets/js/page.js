// What needs no server: the theme, the address bar, and the time cursor's controls.

window.page = (() => {
  const query = new URLSearchParams(location.search)
  const announce = (name) => dispatchEvent(new Event(`page:${name}`))
  const find = (selector) => document.querySelector(selector)
  const OWN_KEYS = /^(cursor|zoom|theme|view\..*)$/
  let flight, writing, playing

  // Storage is refused in some private windows and sandboxed frames.
  function stored(kind, key, value) {
    try {
      if (value !== undefined) window[kind].setItem(key, value)
      return window[kind].getItem(key)
    } catch {
      return null
    }
  }

  // Browsers limit how often the address may change.
  function writeAddress() {
    clearTimeout(writing)
    writing = setTimeout(() => {
      if (location.protocol.startsWith("http")) history.replaceState(null, "", `?${query}`.replaceAll("%2C", ","))
    }, 120)
  }

  function showTime() {
    if (!find("#cursor") || !flight?.duration) return
    const [start, end] = page.window
    const text = `t = ${Number((page.cursor * flight.duration).toPrecision(end - start < 0.02 ? 7 : 4))} ${flight.unit}`
    find("#cursor").value = (page.cursor - start) / (end - start)
    find("#cursor").setAttribute("aria-valuetext", text)
    find("#time").value = text
    find("#zoom-out").disabled = end - start === 1
  }

  function play(on) {
    cancelAnimationFrame(playing)
    find("#play").textContent = on ? "Pause" : "Play"
    find("#play").setAttribute("aria-pressed", on)
    if (!on) return page.remember("cursor", page.cursor.toPrecision(7))
    let last = performance.now()
    const advance = (now) => {
      const [start, end] = page.window
      const seconds = Math.min(Math.max(1.2 * (flight?.revolutions ?? 0) * (end - start), 8), 40)
      const next = page.cursor + ((end - start) * Math.max(now - last, 0)) / 1000 / seconds
      last = now
      page.moveCursor(next > end ? start : next, false)
      playing = requestAnimationFrame(advance)
    }
    playing = requestAnimationFrame(advance)
  }

  function setTheme(theme) {
    document.documentElement.dataset.theme = theme
    announce("theme")
  }

  const share = (text, fallback) => (text && Number.isFinite(+text) ? Math.min(Math.max(+text, 0), 1) : fallback)
  const ends = (query.get("zoom") ?? "").split(",")
  const zoomed = [share(ends[0], 0), share(ends[1], 1)]

  const page = {
    cursor: share(query.get("cursor"), 0.3),
    window: zoomed[1] - zoomed[0] > 1e-9 ? zoomed : [0, 1],
    recall: (key) => query.get(key),
    remember(key, value) {
      value === null ? query.delete(key) : query.set(key, value)
      writeAddress()
    },
    // The server's part of the address; the browser's own keys stay.
    setAddress(text, scenario) {
      const own = [...query].filter(([key]) => OWN_KEYS.test(key))
      for (const key of [...query.keys()]) query.delete(key)
      for (const [key, value] of [...new URLSearchParams(text), ...own]) query.set(key, value)
      if (scenario) stored("sessionStorage", "scenario", scenario)
      writeAddress()
    },
    moveCursor(to, keep = true) {
      page.cursor = to
      showTime()
      announce("cursor")
      if (keep) page.remember("cursor", to.toPrecision(7))
    },
    zoom([start, end]) {
      if (!(end - start > 1e-7)) return
      page.window = [start, end]
      page.remember("zoom", end - start === 1 ? null : `${start.toPrecision(9)},${end.toPrecision(9)}`)
      announce("zoom")
      page.moveCursor(Math.min(Math.max(page.cursor, start), end))
    },
    describeFlight(description) {
      flight = description
      showTime()
    },
    save(name, blob) {
      const link = Object.assign(document.createElement("a"), {href: URL.createObjectURL(blob), download: name})
      link.click()
      setTimeout(() => URL.revokeObjectURL(link.href), 60000)
    },
  }

  const dark = matchMedia("(prefers-color-scheme: dark)").matches
  const wanted = query.get("theme") ?? stored("localStorage", "theme") ?? (dark ? "dark" : "light")
  document.documentElement.dataset.theme = wanted === "dark" ? "dark" : "light"

  addEventListener("DOMContentLoaded", () => {
    const on = (selector, event, action) => find(selector)?.addEventListener(event, action)
    on("#theme", "click", () => {
      const theme = document.documentElement.dataset.theme === "dark" ? "light" : "dark"
      stored("localStorage", "theme", theme)
      page.remember("theme", theme)
      setTheme(theme)
    })
    on("#menu", "click", (event) => event.target.setAttribute("aria-expanded", !document.body.classList.toggle("closed")))
    on("#play", "click", (event) => play(event.target.getAttribute("aria-pressed") !== "true"))
    on("#cursor", "input", (event) => page.moveCursor(page.window[0] + event.target.value * (page.window[1] - page.window[0])))
    on("#zoom-out", "click", () => page.zoom([0, 1]))
    on("#zoom-in", "click", () => page.zoom(page.window.map((end) => page.cursor + (end - page.cursor) / 4)))
    // Explore and Maps carry on with this tab's scenario.
    for (const link of document.querySelectorAll("a[data-scenario]")) {
      link.addEventListener("click", () => (link.search = stored("sessionStorage", "scenario") ?? ""))
    }
  })
  return page
})()
