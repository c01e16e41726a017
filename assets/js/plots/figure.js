// A Bokeh figure in an element of the page. No other module touches a figure's models or its view.
//
// Each figure is a Bokeh document of its own, which the server never sees, so nothing but this class writes to it.
// Only `frame`, `svg`, `#dateTicks` and the three patches that `embed` applies use Bokeh's internals.

const columns = (rows, keys) => Object.fromEntries(keys.map((key) => [key, rows.map((row) => row[key])]))

function curveColumns(curves) {
  const made = columns(curves, ["xs", "ys", "color", "dash", "width", "alpha"])
  return {...made, method: curves.map(({label}) => label), hover: curves.map(({hover}) => hover)}
}

// Before Bokeh reads any colour, width or font, it looks for a CSS variable that overrides it. We set none, and those
// hundreds of looks, with the styles that they force the browser to work out, take half of a figure's painting.
function ignoreStyleVariables() {
  Bokeh.require("core/visuals/visual").VisualProperties.prototype._get_css_value = () => ""
}

// It also asks for the element's font size whenever it measures an axis's labels. Ours are all sized in pixels.
const ignoreBaseFontSize = (view) => Object.defineProperty(view, "base_font_size", {value: null})

// Bokeh works out a glyph's pixels only when it paints, so a pointer that moves between new data and their first
// painting would be tested against missing pixels, and throw.
function mapBeforeHitTests(view) {
  for (const renderer of view.model.renderers) {
    const {glyph} = view.views.get_one(renderer)
    const test = glyph.hit_test.bind(glyph)
    glyph.hit_test = (geometry) => {
      glyph.map_data()
      return test(geometry)
    }
  }
}

// Bokeh never forgets one of an axis's `major_label_overrides`, so a date would come back wherever a number fell on it.
function formatterOf(ticks) {
  const {CustomJSTickFormatter} = Bokeh.require("models/formatters/customjs_tick_formatter")
  return new CustomJSTickFormatter({args: {dates: ticks}, code: 'return new Map(dates).get(tick) ?? ""'})
}

// A map's result is that of a cell's middle, so the tooltip gives that place and not the pointer's.
function cellFormatter(source, axis, calendar) {
  const {CustomJSHover} = Bokeh.require("models/tools/inspectors/customjs_hover")
  const code = `const {x, y, dw, dh, image} = source.data
    const [start, length, count] = [[x, y][axis][0], [dw, dh][axis][0], image[0].shape[1 - axis]]
    const middle = start + (Math.min(Math.floor((value - start) / length * count), count - 1) + 0.5) * length / count
    if (dated) return new Date(Math.round(middle)).toISOString().slice(0, 10)
    return String(Math.abs(middle) < 1e-9 * length ? 0 : Number(middle.toPrecision(5)))`
  return new CustomJSHover({args: {source, axis, dated: Boolean(calendar)}, code})
}

// Bokeh writes "NaN" for an empty cell before it asks any formatter, so this one finds the cell's result itself.
function resultFormatter(source) {
  const {CustomJSHover} = Bokeh.require("models/tools/inspectors/customjs_hover")
  const code = `const {x, y, dw, dh, value: [results]} = source.data
    const [rows, columns] = results.shape
    const cell = (share, count) => Math.min(Math.floor(share * count), count - 1)
    const row = cell((special_vars.y - y[0]) / dh[0], rows)
    const result = results[row * columns + cell((special_vars.x - x[0]) / dw[0], columns)]
    return Number.isFinite(result) ? String(Number(result.toPrecision(5))) : "none"`
  return new CustomJSHover({args: {source}, code})
}

export class Figure {
  #model
  #parts
  #view
  #appliedStyle
  #numberTickers
  #numberFormatters
  #dated = ["", ""]

  // It paints nothing until `reveal`.
  static async embed(json, element) {
    ignoreStyleVariables()
    const [view] = (await Bokeh.embed.embed_item(JSON.parse(json), element)).roots
    ignoreBaseFontSize(view)
    mapBeforeHitTests(view)
    return new Figure(view)
  }

  constructor(view) {
    this.#view = view
    this.#model = view.model
    this.#parts = view.model.tags[0]
    this.#numberTickers = [view.model.below[0].ticker, view.model.left[0].ticker]
    this.#numberFormatters = [view.model.below[0].formatter, view.model.left[0].formatter]
  }

  reveal() {
    this.#model.hold_render = false
  }

  // Called when the figure or its frame has a new size, before that is painted.
  onResize(watcher) {
    const {inner_width, inner_height, outer_width} = this.#model.properties
    this.#model.on_change([inner_width, inner_height, outer_width], watcher)
  }

  // The box inside the axes, in pixels from the figure's corner.
  get frame() {
    const {left, top, width, height} = this.#view.frame.bbox
    return {left, top, width, height}
  }

  // The frame's width if no tick label is wider than the margin allows for.
  get widestFrame() {
    return this.#model.outer_width - this.#model.min_border_left - this.#model.min_border_right
  }

  svg() {
    return this.#view.export("svg", false).ctx.get_serialized_svg(true)
  }

  // `top` is the room that the heading takes.
  applyStyle({title, x_label, y_label, image, calendars}, {muted, type}, top) {
    const style = JSON.stringify([image && [title, calendars], x_label, y_label, muted, type, top])
    if (style === this.#appliedStyle) return
    this.#appliedStyle = style
    const {below, left} = this.#model
    const ticks = {major_label_text_color: muted, major_label_text_font_size: `${10.5 * type}px`}
    for (const [axis, text] of [
      [below[0], x_label],
      [left[0], y_label],
    ]) {
      axis.setv({
        ...ticks,
        axis_label: text || null,
        axis_label_text_color: muted,
        axis_label_text_font_size: `${11 * type}px`,
      })
    }
    this.#model.setv({
      min_border_top: top,
      min_border_left: Math.round(50 * type),
      min_border_right: Math.round(16 * type),
    })
    this.#parts.bar?.setv(ticks)
    // A map's title names its result and unit, and explains its contours after a semicolon.
    this.#parts.hover?.setv({
      tooltips: [
        [title.split(";")[0], "$sx{result}"],
        [x_label, "$x{cell}"],
        [y_label, "$y{cell}"],
      ],
      formatters: {
        $sx: resultFormatter(this.#parts.image),
        $x: cellFormatter(this.#parts.image, 0, calendars[0]),
        $y: cellFormatter(this.#parts.image, 1, calendars[1]),
      },
    })
    this.#view.invalidate_layout() // Bokeh does not watch the borders
  }

  setRanges([x, y]) {
    const {x_range, y_range} = this.#model
    x_range.setv({start: x[0], end: x[1]})
    y_range.setv({start: y[0], end: y[1]})
  }

  // Bokeh chooses about `count` round numbers, multiples of 45° or, with a `calendar`, round dates. Any `given`
  // pairs of a place and its label are used instead.
  setTicks(axis, [low, high], count, {inDegrees, calendar, given}) {
    const {dates, degrees, grids} = this.#parts
    const ticks = given?.length ? given : calendar && this.#dateTicks([low, high], count, calendar)
    const numbers = inDegrees && high - low > 150 && high - low < 1100 ? degrees[axis] : this.#numberTickers[axis]
    const [ticker, dated] = ticks ? [dates[axis], JSON.stringify(ticks)] : [numbers, ""]
    numbers.desired_num_ticks = count
    grids[axis].ticker = ticker
    const line = this.#model[axis ? "left" : "below"][0]
    line.ticker = ticker
    if (dated === this.#dated[axis]) return
    this.#dated[axis] = dated
    if (ticks) ticker.ticks = ticks.map(([at]) => at)
    line.formatter = ticks ? formatterOf(ticks) : this.#numberFormatters[axis]
  }

  // Pairs of a place and its date. The axis is not in milliseconds, so Bokeh's date ticker cannot be put on it.
  #dateTicks(range, count, {origin, step}) {
    const [ticker, formatter] = this.#parts.calendar
    const [first, last] = range.map((end) => origin + end * step)
    const {major} = ticker.get_ticks_no_defaults(first, last, 0, count)
    const clear = last - (0.25 * (last - first)) / count // a later label would be cut by the plot's edge
    const labels = formatter.doFormat(major, {loc: 0})
    return major.flatMap((moment, index) => (moment <= clear ? [[(moment - origin) / step, labels[index]]] : []))
  }

  fill({lines, areas, dots, image, x, y}) {
    const parts = this.#parts
    if (parts.lines) parts.lines.data = curveColumns(lines)
    if (parts.areas && (areas.length || parts.areas.data.xs.length))
      parts.areas.data = curveColumns(areas.map((area) => ({...area, xs: [[area.xs]], ys: [[area.ys]]})))
    if (parts.dots) parts.dots.data = columns(dots, ["x", "y", "color", "label", "hover", "size", "marker"])
    if (!parts.image) return
    const place = {x: x[0], y: y[0], dw: x[1] - x[0], dh: y[1] - y[0]}
    const rows = image ? [{image: image.colours, value: image.values, ...place}] : []
    parts.image.data = columns(rows, ["image", "value", "x", "y", "dw", "dh"])
    if (!image) return
    parts.bar.color_mapper.setv({low: image.low, high: image.high})
    parts.bar.major_label_overrides = new Map(image.labels)
    parts.bar.ticker.ticks = image.labels.map(([at]) => at)
  }
}
