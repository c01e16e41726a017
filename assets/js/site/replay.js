// Answers the page as a server would, with the recorded state at the nearest point of the step's grid.

import {zoom} from "../clock.js"
import {storedProgress} from "../lessons/progress.js"
import {dataFile} from "./data_files.js"
import {Grid, nearestStop, readLinked, readTyped, stopText} from "./grid.js"
import {catalogue, courseAt, NEEDS_SOLVER, stepNumbered} from "./links.js"
import {hideNotice, remark, reportFailure} from "./notice.js"
import {View} from "./view.js"

const GLIDE = 1300 // ms that "Try it" takes, as in lessons/model.py
const FRAME = 40 // ms between its moves
const ON_CURVE = 0.005 // the relative error that a click on a curve may leave in each slider
const ROUTE = document.querySelector("main").dataset.page
const PAGE = catalogue.page

const pause = (time) => new Promise((resolve) => setTimeout(resolve, time))
const least = (items, measure) => items.reduce((best, each) => (measure(each) < measure(best) ? each : best), items[0])

export class Replay {
  #view
  #course
  #index
  #outline
  #grid
  #point
  #state // the recorded one at that point
  #choice // the action of the button that last picked an extremal, which holds while the controls move
  #predicted = [] // the indexes of the steps with a prediction made
  #tried = false
  #glide = null // stands for the one under way
  #turn = 0 // counts requests, so that a file that comes late does not undo a later one

  // Opens an address of the app. What it leaves open is settled by the student's progress.
  async open(query) {
    const course = courseAt(ROUTE, query)
    if (!course) {
      remark("The link's lesson is not in this copy. Choose one from the list.")
      query = new URLSearchParams()
    }
    this.#course = course ?? courseAt(ROUTE, query)
    const {stopped, predicted} = storedProgress(this.#course.key, this.#course.marks)
    const named = stepNumbered(this.#course, query.get("step"))
    if (named === null && query.has("step")) remark("There is no step of the link's number.")
    this.#predicted = predicted
    const onThisPage = [stopped, ...this.#course.steps.keys()].find((index) => this.#course.steps[index].page === PAGE)
    await this.#guarded(() => this.#openStep(named ?? onThisPage ?? stopped, query))
  }

  async #guarded(action) {
    try {
      await action()
    } catch (error) {
      if (!error.missing) throw error
      this.#glide = null
      const framed = location.protocol === "file:" && window !== top
      const remedy = framed ? "A sandboxed frame needs a web host." : "Check the connection, and that it was published."
      reportFailure(`The file ${error.missing} could not be loaded. ${remedy}`)
    }
  }

  async #openStep(index, query = new URLSearchParams()) {
    const {page, outline: name} = this.#course.steps[index]
    if (page !== PAGE) return this.#leaveFor(page, index)
    const turn = ++this.#turn
    this.#glide = null
    const outline = await dataFile(name)
    const grid = new Grid(outline)
    const linked = grid.axes.filter(({field, stops}) => query.has(field) && stops.length > 1)
    const values = Object.fromEntries(linked.map((axis) => [axis.field, readLinked(query.get(axis.field), axis)]))
    const resumed = !linked.length && !query.has("pick") && this.#predicted.includes(index) && outline.trial
    const point = resumed || grid.moved(outline.start, values).point
    const state = (await dataFile(grid.fileOf(point)))[point]
    if (turn !== this.#turn) return
    this.#view ??= new View(outline.layout, (message, model) => this.#receive(message, model))
    ;[this.#index, this.#outline, this.#grid, this.#point, this.#state] = [index, outline, grid, point, state]
    this.#tried = this.#atTrial || query.get("tried") === "1"
    this.#pick(state.picks.find(({pick}) => pick && pick === query.get("pick")))
    if (!this.#isAt(values)) remark("Not all of the link's values were solved beforehand. These are the nearest.")
  }

  // Steps with other parts have other pages.
  #leaveFor(page, index) {
    if (!this.#view) return location.replace(page + location.search)
    const kept = [...new URLSearchParams(location.search)].filter(([key]) => ["theme", "present"].includes(key))
    location.assign(`${page}?${new URLSearchParams([["step", index + 1], ...kept])}`)
  }

  get #atTrial() {
    return Boolean(this.#outline.trial) && String(this.#point) === String(this.#outline.trial)
  }

  #isAt(values, tolerance = 1e-7) {
    const isOn = ({field, stops}, axis) =>
      !(field in values) || Math.abs(stops[this.#point[axis]] - values[field]) <= tolerance * Math.abs(values[field])
    return this.#grid.axes.every(isOn)
  }

  #pick(picked) {
    this.#choice = picked?.action
    this.#show(picked)
  }

  #show(picked) {
    this.#view.show((picked ?? this.#state).parts, (part, id) => this.#adjusted(part, id))
    this.#prefetch()
  }

  // A recording knows neither the student's past nor the grid.
  #adjusted({...part}, id) {
    const snapping = (spec) => {
      const stops = this.#grid.axisOf(spec.field)?.stops
      return stops ? {...spec, stops, low: Math.min(spec.low, stops[0]), high: Math.max(spec.high, stops.at(-1))} : spec
    }
    const {values, rows, spec, address} = part
    if (id in this.#outline.words) part.html = this.#outline.words[id]
    if (values && "trying" in values)
      part.values = {...values, trying: this.#glide ? "yes" : "", untried: this.#tried ? "" : values.untried}
    if (rows) part.rows = JSON.stringify(JSON.parse(rows).map(([key, row]) => [key, snapping(row)]))
    if (spec) part.spec = snapping(spec)
    if (address && this.#glide)
      delete part.address // so that Back never stops in a glide
    else if (address && this.#tried && !this.#atTrial) part.address = [`${address[0]}&tried=1`, ""]
    return part
  }

  async #prefetch() {
    const turn = this.#turn
    await pause(FRAME)
    while (document.querySelector('.plot-grid[aria-busy="true"]')) await pause(FRAME)
    for (const name of this.#grid.filesAround(this.#point))
      if (turn === this.#turn) await dataFile(name).catch(() => {})
  }

  async #moveTo(point) {
    const turn = ++this.#turn
    const state = (await dataFile(this.#grid.fileOf(point)))[point]
    if (turn !== this.#turn) return
    ;[this.#point, this.#state] = [point, state]
    this.#show(state.picks.find(({action}) => action && action === this.#choice))
  }

  // The student has taken a control. `values` are sliders' values by field.
  async #move(values) {
    const {point, reset} = this.#grid.moved(this.#point, values)
    if (reset.length) remark("This copy holds changes of two controls at a time, so the earliest has gone back.")
    if (String(point) === String(this.#point) && !this.#glide) return
    this.#glide = null
    await this.#moveTo(point)
  }

  async #try() {
    const {start, trial} = this.#outline
    if (!trial) return
    const [glide, began] = [{}, performance.now()]
    ;[this.#glide, this.#tried] = [glide, true]
    for (let share = 0; this.#glide === glide; share = Math.min((performance.now() - began) / GLIDE, 1)) {
      const eased = share * share * (3 - 2 * share)
      const point = start.map((first, axis) => Math.round(first + eased * (trial[axis] - first)))
      if (share === 1) this.#glide = null
      if (this.#grid.fileOf(point)) await this.#moveTo(point)
      await pause(FRAME)
    }
  }

  async #act(action) {
    const [verb, argument] = action.split(":")
    const picked = this.#state.picks.find((each) => each.action === action)
    if (picked) this.#pick(picked)
    else if (verb === "try") await this.#try()
    else if (verb === "step") {
      hideNotice()
      zoom()
      await this.#openStep(stepNumbered(this.#course, argument))
    } else if (verb === "progress") {
      const before = this.#predicted
      this.#predicted = storedProgress(this.#course.key, this.#course.marks).predicted
      if (before.includes(this.#index) && !this.#predicted.includes(this.#index)) await this.#openStep(this.#index)
    } else remark(NEEDS_SOLVER)
  }

  async #typed({field, text}) {
    const axis = this.#grid.axisOf(field)
    const value = readTyped(text, axis)
    if (Number.isNaN(value))
      return remark(axis.day_one ? "Type a date, such as 2030-03-01." : "Type a number, in the unit beside the box.")
    await this.#move({[field]: value})
    if (this.#isAt({[field]: value})) return
    const [low, high] = [axis.stops[0], axis.stops.at(-1)]
    const range = `Here it runs from ${stopText(low, axis)} to ${stopText(high, axis)}.`
    const why = value < low || value > high ? range : "That is the nearest value that was solved beforehand."
    remark(`Showing ${stopText(axis.stops[nearestStop(axis, value)], axis)}. ${why}`)
  }

  // A handle or a clicked plot sets one field by its value, or two by its place.
  #valuesAt(name, place, value) {
    const fields = this.#outline.sets?.[name] ?? name.split(" ")
    return Object.fromEntries(fields.map((field, index) => [field, fields.length > 1 ? place[index] : value]))
  }

  async #clicked({plot, x, y}) {
    const [picks, moves] = [this.#state.picks, this.#state.moves].map((all) => all.filter((each) => each.plot === plot))
    const {pixels} = document.querySelector(`.plot[data-plot="${plot}"]`).plot
    const gap = (each) => Math.hypot(pixels.x(each.x) - pixels.x(x), pixels.y(each.y ?? y) - pixels.y(y))
    if (picks.length) return this.#pick(least(picks, gap))
    if (!moves.length) return this.#move(this.#valuesAt(plot, [x, y]))
    const {values} = least(moves, gap)
    const moved = this.#grid.axes.filter(({field}) => field in values)
    const wanted = Object.fromEntries(moved.map((axis) => [axis.field, readLinked(values[axis.field] ?? 0, axis)]))
    await this.#move(wanted)
    if (moved.length > 1 && !this.#isAt(wanted, ON_CURVE))
      remark("That point of the curve is beyond the settings here. The nearest lies on another curve, which is shown.")
  }

  // The plot that follows the pointer is that of the state with its target there.
  async #hovered({plot, hover}) {
    const [turn, {point}] = [this.#turn, this.#grid.moved(this.#point, hover ? this.#valuesAt(plot, hover) : {})]
    const there = (await dataFile(this.#grid.fileOf(point)))[point]
    if (turn === this.#turn) this.#view.showMixed(this.#state.parts, this.#outline.follows, there.parts)
  }

  // An arrow key moves a handle to the next stop. Right and up raise a value.
  #nudged({handle, key: [across, down]}) {
    const ways = Object.entries(this.#valuesAt(handle, [across, -down], across - down))
    const beside = ([field, way]) => [field, this.#grid.valueBeside(this.#point, field, Math.sign(way))]
    return this.#move(Object.fromEntries(ways.map(beside)))
  }

  #pointed(report) {
    if (report.key) return this.#nudged(report)
    if (report.handle) return this.#move(this.#valuesAt(report.handle, report.point, report.value))
    return "hover" in report ? this.#hovered(report) : this.#clicked(report)
  }

  // The messages and their answers are those of explorer/app/rendering/messages.py.
  async #receive(message, model) {
    const {kind} = model.node
    await null // not in the midst of showing a state
    if (kind === "markup") await this.#guarded(() => this.#act(message.action))
    else if (kind === "browser") {
      await this.open(new URLSearchParams(message.query))
      model.set({restored: message.count})
    } else if (kind === "feed") {
      await this.#guarded(() => this.#pointed(message))
      model.set({answered: message.count})
    } else {
      await this.#guarded(() => this.#typed({field: model.spec?.field, ...message}))
      model.emit("msg:custom", {answered: message.field})
    }
  }
}
