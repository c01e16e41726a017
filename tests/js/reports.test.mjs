import assert from "node:assert/strict"
import test from "node:test"
import {Reports} from "../../assets/js/plots/reports.js"

test("one report is in transit at a time; a later move replaces a waiting one, and no press is lost", async () => {
  let changed
  let idle = 0
  const feed = {answered: 0, properties: {}, on_change: (_property, watcher) => (changed = watcher)}
  const [reports, heard] = [new Reports(feed, () => idle++), []]
  for (const [x, first] of [true, false, false, true, false, false].entries()) reports.add({plot: "map", x, first})
  while (feed.answered < feed.pointer.count) {
    assert.deepEqual([reports.idle, idle], [false, 0])
    heard.push(feed.pointer.x)
    feed.answered = feed.pointer.count
    await changed()
  }
  assert.deepEqual([heard, reports.idle, idle], [[0, 2, 3, 5], true, 1])
})
