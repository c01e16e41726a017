// The server's hand in the browser: the address bar and downloads.

export function render({model}) {
  const address = () => model.address.length && window.page.setAddress(...model.address)
  model.on("address", address)
  model.on("msg:custom", ({name, text, unzoom, go}) => {
    if (unzoom) window.page.zoom([0, 1])
    if (go) location.assign(go)
    if (name) window.page.save(name, new Blob([text]))
  })
  model.document.on_event("connection_lost", () => (document.querySelector("#lost").hidden = false))
  model.document.idle.connect(() => document.body.classList.add("ready"))
  if (model.document.is_idle) document.body.classList.add("ready")
  document.querySelector("#loading")?.remove()
  address()
}
