// The clock's date in UTC, from milliseconds since 1970.

const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
const [HOUR, DAY] = [36e5, 864e5]

// The time of day is given as finely as suits a view that is `span` milliseconds long.
export function dateText(moment, span) {
  const date = new Date(Math.round(moment))
  const time = span < 100 * DAY ? ` ${date.toISOString().slice(11, span < 2 * HOUR ? 19 : 16)}` : ""
  return `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]} ${date.getUTCFullYear()}${time}`
}
