// Runs a page's plots. Bokeh calls the default export with whichever model changed.

const plots = new Map()
const changed = new Set()
let shared

const themed = (name) => getComputedStyle(document.documentElement).getPropertyValue(name).trim()
let ink = themed("--ink")
const quietly = (model, values) => model.setv(values, {sync: false})

class Plot {
  constructor(model) {
    Object.assign(this, model.tags[0], model.tags[0].parts, {model, magnified: 1})
    const kept = (window.page.recall(`view.${this.name}`) ?? "").split(",").map(Number)
    this.home = this.angles
    if (kept.length === 2 && kept.every(Number.isFinite)) this.angles = kept
  }

  get visible() {
    return this.view?.el.isConnected && this.view.el.offsetParent !== null
  }

  // Bokeh makes a new view whenever a plot rejoins a board.
  adopt(view) {
    if (!view || view === this.view) return
    this.view = view
    this.recolour()
    const surface = view.canvas_view.events_el
    view.el.setAttribute("role", "group")
    if (this.kind === "scene") this.turnBy(surface)
    else if (this.kind === "time") this.zoomBy(surface)
    else if (this.pointer) this.pointBy(surface)
    const buttons = view.shadow_el.appendChild(document.createElement("div"))
    buttons.setAttribute("part", "exports")
    for (const format of ["png", "svg"]) {
      const button = buttons.appendChild(document.createElement("button"))
      button.setAttribute("part", "export")
      Object.assign(button, {textContent: format.toUpperCase(), title: `Save this plot as ${format.toUpperCase()}`})
      button.onclick = () => savePlot(view, format, shared.track.tags[0]?.made_by ?? "", themed("--card"))
    }
  }

  recolour() {
    const muted = themed("--muted")
    quietly(this.model.title, {text_color: ink})
    for (const axis of [...this.model.below, ...this.model.left]) quietly(axis, {axis_label_text_color: muted, major_label_text_color: muted})
    for (const bar of this.model.right) quietly(bar, {major_label_text_color: muted, background_fill_alpha: 0})
  }

  // Pointer events, unlike Bokeh's gestures, treat a drag after a pause as a drag.
  onDrag(surface, {start, move, end}) {
    surface.addEventListener("pointerdown", (event) => {
      if (event.button) return
      surface.setPointerCapture(event.pointerId)
      start?.(event)
      surface.onpointermove = move
      surface.onpointerup = surface.onpointercancel = (last) => {
        surface.onpointermove = surface.onpointerup = surface.onpointercancel = null
        end?.(last)
      }
    })
  }

  dataAt(event) {
    const [box, frame] = [this.view.canvas_view.events_el.getBoundingClientRect(), this.view.frame]
    return [frame.x_scale.invert(event.clientX - box.left), frame.y_scale.invert(event.clientY - box.top)]
  }

  turnBy(surface) {
    const turn = (across, up) => {
      this.angles = [this.angles[0] - across, clamp(this.angles[1] + up, -TURN / 4, TURN / 4)]
      this.refresh()
    }
    const keep = () => window.page.remember(`view.${this.name}`, this.angles.map((angle) => angle.toFixed(3)).join())
    const magnify = (factor) => {
      this.magnified = clamp(this.magnified * factor, 0.5, 50)
      this.refresh()
    }
    let last
    this.onDrag(surface, {
      start: (event) => (last = event),
      move: (event) => {
        turn((event.clientX - last.clientX) / 120, (event.clientY - last.clientY) / 120)
        last = event
      },
      end: keep,
    })
    this.view.el.tabIndex = 0
    surface.style.touchAction = "none"
    this.view.el.style.cursor = "grab"
    this.view.el.onkeydown = (event) => {
      const step = {ArrowLeft: [-0.15, 0], ArrowRight: [0.15, 0], ArrowUp: [0, -0.15], ArrowDown: [0, 0.15]}[event.key]
      const factor = {"+": 1.25, "=": 1.25, "-": 0.8}[event.key]
      if (step) turn(...step)
      if (factor) magnify(factor)
      if (step || factor) keep(event.preventDefault())
    }
    surface.addEventListener("wheel", (event) => event.ctrlKey && magnify(Math.exp(-event.deltaY / 300), event.preventDefault()))
    surface.ondblclick = () => {
      Object.assign(this, {angles: this.home, magnified: 1})
      keep(this.refresh())
    }
  }

  zoomBy(surface) {
    const band = document.createElement("div")
    const shareAt = (event) => clamp(this.dataAt(event)[0] / shared.track.tags[0].duration, ...window.page.window)
    let first
    surface.style.touchAction = "pan-y"
    this.onDrag(surface, {
      start: (event) => (first = {x: event.clientX, share: shareAt(event)}),
      move: (event) => {
        const left = Math.min(first.x, event.clientX) - surface.getBoundingClientRect().left
        band.style.cssText = `position: absolute; top: 0; bottom: 0; left: ${left}px; width: ${Math.abs(event.clientX - first.x)}px; background: #8a94a340`
        surface.append(band)
      },
      end: (event) => {
        band.remove()
        if (event.type === "pointercancel") return
        const ends = [first.share, shareAt(event)].sort((a, b) => a - b)
        if (Math.abs(event.clientX - first.x) < 6) window.page.moveCursor(ends[0])
        else window.page.zoom(ends)
      },
    })
    surface.ondblclick = () => window.page.zoom([0, 1])
  }

  // One report is on its way at a time, and only the latest waits behind it.
  pointBy(surface) {
    const report = (event, first) => {
      if (!this.waiting?.[2]) this.waiting = [...this.dataAt(event), first]
      else this.after = [...this.dataAt(event), false]
      this.send()
    }
    const drags = this.model.tags[0].pointer === "drag"
    if (drags) surface.style.touchAction = "none"
    if (drags) this.onDrag(surface, {start: (event) => report(event, true), move: (event) => report(event, false)})
    else surface.addEventListener("click", (event) => report(event, true))
    this.view.el.style.cursor = drags ? "crosshair" : "pointer"
  }

  send() {
    const sent = this.pointer.tags[0] ?? 0
    if (!this.waiting || (sent && this.pointer.name !== String(sent))) return
    this.pointer.tags = [sent + 1, ...this.waiting]
    ;[this.waiting, this.after] = [this.after, null]
  }

  refresh() {
    const {model, feed} = this
    const frame = feed.tags[0]
    if (!frame || !this.view) return
    // Even an unchanged attribute makes the browser work out the plot's styles again.
    const label = model.title.text + (this.kind === "scene" ? ". Arrow keys turn it." : "")
    if (this.view.el.ariaLabel !== label) this.view.el.ariaLabel = label
    let ranges = [frame.x, frame.y]
    const projection = /^[RSW]{2}$/.test(this.cursor) && [...this.cursor].map((axis) => "RSW".indexOf(axis))
    this.see = (point) => (projection ? projection.map((axis) => point[axis]) : point)
    if (this.kind === "scene") {
      this.see = camera(this.angles, frame.body)
      quietly(this.lines, {data: projectLines(feed.data, this.see)})
      const [x, y] = camera(this.angles)(frame.centre)
      // Fill the plot from the first viewpoint. The scale then holds still while the scene is turned.
      const rise = this.cursor === "orbit" ? Math.max(0.6, 1.08 * reach(feed.data, camera(this.home)) / frame.extent) : 1.03
      const half = frame.extent / this.magnified
      ranges = [[x - 1.08 * half, x + 1.08 * half], [y - rise * half, y + rise * half]]
    }
    const {width, height} = this.view.frame.bbox
    const fitting = clamp(Math.floor((2 * (width + 8)) / (0.59 * model.title.text.length)) / 2, 8, 12.5)
    if (width > 0) quietly(model.title, {text_font_size: `${fitting}px`})
    if ((this.equal || this.kind === "scene") && width > 0 && height > 0) ranges = equalised(ranges, width, height)
    if (this.kind !== "time") quietly(model.x_range, {start: ranges[0][0], end: ranges[0][1]})
    quietly(model.y_range, {start: ranges[1][0], end: ranges[1][1]})
    this.ranges = ranges
    this.place(true)
  }

  place(fresh = false) {
    const [share, frame] = [window.page.cursor, this.feed.tags[0]]
    if (this.span) return quietly(this.span, {location: share * (shared.track.tags[0]?.duration ?? 0)})
    if (!this.ranges || !(fresh || this.cursor)) return
    const [x, y] = this.ranges
    const texts = frame.notes.map(([text, ...point]) => [...this.see(point), text])
    if (this.cursor) {
      const extent = frame.extent ?? (y[1] - y[0]) / 2
      const sketch = sketchAt(share, {cursor: this.cursor, feed: this.feed, extent}, shared.track, this.see, ink)
      quietly(this.strokes, {data: sketch.strokes})
      quietly(this.marks, {data: sketch.marks})
      if (sketch.caption) texts.push([x[0], y[0], sketch.caption])
    }
    const column = (i) => texts.map((row) => row[i])
    const side = column(0).map((at) => (at > x[1] - 0.18 * (x[1] - x[0]) ? "right" : "left"))
    const gap = side.map((each) => (each === "left" ? 6 : -8))
    quietly(this.texts, {data: {x: column(0), y: column(1), text: column(2), color: texts.map(() => ink), side, gap}})
  }
}

const onScreen = () => [...plots.values()].filter((plot) => plot.visible)

function fitTime() {
  const {duration} = shared.track.tags[0] ?? {}
  if (duration) quietly(shared.time, {start: duration * window.page.window[0], end: duration * window.page.window[1]})
}

function begin(args) {
  shared = args
  changed.add(shared.track)
  addEventListener("page:cursor", () => onScreen().forEach((plot) => plot.place()))
  addEventListener("page:zoom", () => {
    fitTime()
    shared.zoom.tags = window.page.window
  })
  addEventListener("page:theme", () => {
    ink = themed("--ink")
    for (const plot of plots.values()) plot.refresh(plot.recolour())
  })
}

// One message from the server changes several models; each plot is redrawn once for all of them.
function flush() {
  const all = changed.has(shared.track)
  if (all) {
    window.page.describeFlight(shared.track.tags[0])
    fitTime()
  }
  for (const plot of plots.values()) {
    if (changed.has(plot.pointer)) plot.send()
    if (changed.has(plot.model) || changed.has(plot.feed)) plot.refresh()
    else if (all) plot.place()
  }
  changed.clear()
}

function handle(args, model, _data, context) {
  const idle = !changed.size
  if (!shared) begin(args)
  if (model.tags[0]?.parts) {
    if (!plots.has(model)) plots.set(model, new Plot(model))
    const plot = plots.get(model)
    if (!plot.view?.el.isConnected) plot.adopt(context.index.find_one(model))
  }
  changed.add(model)
  if (idle) queueMicrotask(flush)
}

// Calls that arrive while Bokeh is still loading this module each load a copy; the first copy serves them all.
export default (window.page.stage ??= handle)
