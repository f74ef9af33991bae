// Sets the drawings of drawing.py. Every pen differs from its fellows in black and white too.

#import "style.typ": *

#let pen(paint, thickness, dash: none, fill: none) = (
  stroke: (paint: paint, thickness: thickness, dash: dash, join: "round"),
  fill: fill,
)

#let pens = (
  grid: pen(luma(218), 0.25pt),
  frame: pen(ink, 0.5pt),
  hatch: pen(luma(70), 0.3pt),
  sand: pen(ink, 0.4pt, fill: rgb("#fbf0c9")),
  clay: pen(ink, 0.4pt, fill: rgb("#ead9c6")),
  weak: pen(ink, 0.4pt, fill: luma(225)),
  rock: pen(ink, 0.4pt, fill: rgb("#c5cdd6")),
  band: pen(rgb("#cfe2f3"), 0.3pt, fill: rgb("#e1edf8")),
  band-key: pen(rgb("#d5e6f5"), 5pt),
  water: pen(tones.conceded, 0.6pt, fill: tones.conceded),
  torque: pen(accent, 1.2pt),
  peak: pen(rgb("#b5651d"), 0.55pt),
  limit: pen(tones.bad, 1.1pt, dash: (5pt, 2pt)),
  required: pen(tones.good, 0.9pt, dash: (5pt, 1.5pt, 1pt, 1.5pt)),
  design: pen(ink, 0.7pt, dash: (1pt, 1.5pt)),
  alarm: pen(tones.bad, 2pt),
  series0: pen(accent, 1.2pt),
  series1: pen(tones.bad, 1pt, dash: (5pt, 2pt)),
  series2: pen(tones.good, 1pt, dash: (5pt, 1.5pt, 1pt, 1.5pt)),
  series3: pen(tones.doubt, 1pt, dash: (1pt, 1.5pt)),
  series4: pen(luma(110), 0.6pt),
  series5: pen(tones.conceded, 0.7pt, dash: (2.5pt, 2.5pt)),
  point: pen(ink, 0.5pt, fill: white),
  accepted: pen(tones.good, 0.4pt, fill: rgb("#3f9c5c")),
  accepted-by-concession: pen(tones.conceded, 0.7pt, fill: rgb("#a9cbf0")),
  awaiting: pen(tones.waiting, 0.7pt, fill: rgb("#c4ecef")),
  referred: pen(ink, 0.5pt, fill: rgb("#ffc34d")),
  rejected: pen(tones.bad.darken(30%), 0.3pt, fill: tones.bad),
  interrupted: pen(ink, 0.5pt, fill: luma(150)),
  planned: pen(luma(90), 0.4pt, fill: white),
)

#let path(it) = curve(
  ..pens.at(it.pen),
  ..for points in it.lines {
    let to = curve.move // a loop costs far less than a function called for each point
    for (x, y) in points {
      (to((x * 1mm, y * 1mm)),)
      to = curve.line
    }
    if it.closed { (curve.close(mode: "straight"),) }
  },
)

// A label is placed from the side that it is anchored to, so that nothing need be measured.
#let caption(it, width) = {
  let (x, y) = it.at
  if it.upright {
    let turned = rotate(-90deg, origin: top + left, block(width: 200mm, align(center, it.text)))
    return place(dx: x * 1mm - 0.33em, dy: (y + 100) * 1mm, turned)
  }
  let (side, share) = (left: (left, 0), center: (center, 0.5), right: (right, 1)).at(it.anchor)
  place(top + side, dx: (x - share * width) * 1mm, dy: y * 1mm - 0.33em, it.text)
}

#let drawing(it) = {
  set text(7.5pt)
  block(width: it.width * 1mm, height: it.height * 1mm, spacing: 1.4mm, breakable: false, {
    for item in it.items {
      if "pen" in item { place(path(item)) } else { caption(item, it.width) }
    }
  })
}
