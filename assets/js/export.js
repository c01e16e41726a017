// A plot as SVG or PNG, with the scenario, method and version inside the file.

async function plotAsSvg(view, madeBy, paper) {
  const plot = view.model
  const {width, height} = view.bbox
  // A second view of the same model, drawn by the SVG backend out of sight.
  const holder = document.body.appendChild(document.createElement("div"))
  holder.style.cssText = `position: fixed; left: -9999px; top: 0; width: ${width}px`
  plot.setv({output_backend: "svg"}, {silent: true, sync: false})
  const twin = await Bokeh.require("core/build_views").build_view(plot, {parent: null})
  try {
    twin.build(holder)
    await twin.ready
    const drawn = twin.export("svg").ctx.get_serialized_svg(true)
    const stamp = `<metadata>${madeBy}</metadata><rect width="100%" height="100%" fill="${paper}"/>`
    return {svg: drawn.replace(/<svg[^>]*>/, (tag) => tag + stamp), width, height}
  } finally {
    plot.setv({output_backend: "canvas"}, {silent: true, sync: false})
    twin.remove()
    holder.remove()
  }
}

function pngTextChunk(keyword, text) {
  const body = new TextEncoder().encode(`tEXt${keyword}\0${text}`)
  let crc = ~0
  for (const byte of body) {
    crc ^= byte
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0)
  }
  const word = (value) => new Uint8Array([value >>> 24, value >>> 16, value >>> 8, value])
  return [word(body.length - 4), body, word(~crc)]
}

async function svgAsPng({svg, width, height}, madeBy) {
  const [image, scale] = [new Image(), 4] // enough pixels for a slide
  image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`
  await image.decode()
  const canvas = Object.assign(document.createElement("canvas"), {width: scale * width, height: scale * height})
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height)
  const png = await new Promise((resolve) => canvas.toBlob(resolve))
  const afterHeader = 33
  return new Blob([png.slice(0, afterHeader), ...pngTextChunk("Comment", madeBy), png.slice(afterHeader)], {type: "image/png"})
}

async function savePlot(view, format, madeBy, paper) {
  const drawn = await plotAsSvg(view, madeBy, paper)
  const blob = format === "svg" ? new Blob([drawn.svg], {type: "image/svg+xml"}) : await svgAsPng(drawn, madeBy)
  window.page.save(`${view.model.name}.${format}`, blob)
}
