// Carries out the server's commands. Panel loads a component apart from the page's modules, so it uses events.

export function render({model}) {
  let asked = 0
  const command = (detail) => dispatchEvent(new CustomEvent("server-command", {detail}))
  // Until the last Back or Forward is answered, the server's address is one that the user has already left.
  const address = () => model.address.length && model.restored === asked && command({address: model.address})
  if (model.restored < 0) asked = model.restored
  else {
    addEventListener("restore-address", (event) => {
      event.preventDefault()
      model.send_msg({query: event.detail, count: ++asked})
    })
  }
  model.on("address", address)
  model.on("restored", address)
  model.on("msg:custom", command)
  model.document.idle.connect(() => document.body.classList.add("ready"))
  if (model.document.is_idle) document.body.classList.add("ready")
  address()
}
