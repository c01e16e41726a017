// The browser's storage, which some private windows and sandboxed frames refuse.

// `kind` is "localStorage" or "sessionStorage". Writes the value if there is one, and returns what is kept.
export function stored(kind, key, value) {
  try {
    if (value !== undefined) window[kind].setItem(key, value)
    return window[kind].getItem(key)
  } catch {
    return null
  }
}

// An object kept in local storage as JSON. If the browser refuses storage, it lasts as long as the page.
export class StoredRecord {
  #unsaved = {}

  constructor(key) {
    this.key = key
  }

  read() {
    try {
      return {...(JSON.parse(stored("localStorage", this.key)) ?? this.#unsaved)}
    } catch {
      return this.#unsaved
    }
  }

  // A value of undefined removes its entry.
  update(changes) {
    this.#write({...this.read(), ...changes})
  }

  clear() {
    this.#write({})
  }

  #write(record) {
    this.#unsaved = record
    stored("localStorage", this.key, JSON.stringify(record))
  }
}
