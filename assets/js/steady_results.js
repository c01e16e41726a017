// During a drag the results keep their height, so that a warning that comes or goes moves no plot under the pointer.

export function steadyDuringDrags(results) {
  const hold = (event) => {
    const path = event.composedPath()
    if (path.includes(results) || !path[0].matches?.("input[type='range'], .handle, .handle *")) return
    Object.assign(results.style, {height: `${results.getBoundingClientRect().height}px`, clipPath: "inset(-2px)"})
  }
  addEventListener("pointerdown", hold, true)
  for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => results.removeAttribute("style"), true)
}
