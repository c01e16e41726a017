// Lessons and Steer, opened by an address that asks for nothing in particular, return to where the student left them.

import {StoredRecord} from "../storage.js"

const visits = new StoredRecord("last-visit") // by page, the query that reopens it
const page = () => document.querySelector("main")?.dataset.page
const isBare = (pairs) => pairs.every(([key]) => key === "theme" || key === "present")

export function recordVisit(query) {
  visits.update({[page()]: query})
}

export function reopenLastVisit() {
  const [asked, last] = [location.search, visits.read()[page()] ?? ""].map((query) => [
    ...new URLSearchParams(String(query)),
  ])
  if (isBare(asked) && !isBare(last)) location.replace(`?${new URLSearchParams([...last, ...asked])}`)
}
