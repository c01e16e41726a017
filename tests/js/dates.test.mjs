import assert from "node:assert/strict"
import test from "node:test"
import {dateText} from "../../assets/js/dates.js"

process.env.TZ = "Pacific/Auckland" // where this moment falls in the next month
const [MOMENT, HOUR] = [Date.UTC(2028, 1, 29, 23, 5, 9), 36e5]

test("a date is in UTC, with more of the time of day as the view shortens", () => {
  assert.equal(dateText(MOMENT, 2400 * HOUR), "29 Feb 2028")
  assert.equal(dateText(MOMENT, 48 * HOUR), "29 Feb 2028 23:05")
  assert.equal(dateText(MOMENT, HOUR), "29 Feb 2028 23:05:09")
})

test("a rounding error before midnight does not give the day before", () => {
  assert.equal(dateText(Date.UTC(2031, 0, 1) - 0.001, 9000 * HOUR), "1 Jan 2031")
})
