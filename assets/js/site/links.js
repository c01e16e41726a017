// Where the app's addresses are in a static site.
//
// The page's catalogue is {page, server, courses, sheets}. A course is a lesson or the story: {route, key, marks, steps},
// with {outline, page} for each step. `sheets` has the components' style sheets, by path.

import {remark} from "./notice.js"

export const catalogue = JSON.parse(document.querySelector("#catalogue").textContent)
export const NEEDS_SOLVER =
  "That needs the solver, which this copy of the lessons lacks. Ask your teacher for Low-Thrust Explorer itself, " +
  "which starts with “python3 launch.py”."
const IN_APP = /^(?!#)(\.\/)?([a-z]*)([?#].*)?$/s // as in explorer/app/site/link_checks.py
const NOT_HERE = "That lesson is not in this copy. It comes with Low-Thrust Explorer itself."

// A lesson that is not asked for by name is the last one shown, or else the first.
export function courseAt(route, query) {
  const courses = catalogue.courses.filter((each) => each.route === route)
  const named = (key) => courses.find((each) => each.key === query.get(key))
  return route === "lessons" && query.has("lesson") ? named("lesson") : (named("last") ?? courses[0])
}

export function stepNumbered(course, number) {
  const index = course.steps.findIndex((_, each) => String(each + 1) === number)
  return index < 0 ? null : index
}

function adopt(link) {
  const [matched, folder, name, search = ""] = link.getAttribute("href").match(IN_APP) ?? []
  if (!matched) return
  const route = folder || name ? name : document.querySelector("main").dataset.page
  const query = new URLSearchParams(search.replace(/#.*/s, ""))
  const course = courseAt(route, query)
  if (course) link.href = course.steps[stepNumbered(course, query.get("step")) ?? 0].page + search
  else if (catalogue.server) link.href = catalogue.server + route + search
  else {
    const why = ["lessons", "conjugate"].includes(route) ? NOT_HERE : NEEDS_SOLVER
    Object.assign(link, {href: "#", title: why}).classList.add("unavailable")
    link.onclick = (event) => {
      event.preventDefault()
      remark(why)
    }
  }
}

// Points the links under `root` at this site's pages, or at the server. The others say why they lead nowhere.
export function relink(root) {
  for (const link of root.querySelectorAll("a[href]")) adopt(link)
  for (const button of root.querySelectorAll(".needs-solver"))
    Object.assign(button, {title: NEEDS_SOLVER}).classList.add("unavailable")
}
