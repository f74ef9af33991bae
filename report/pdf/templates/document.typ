// A document's parts, each from a new page, under a header that carries the part's flags.

#import "blocks.typ": blocks
#import "style.typ": *

#let data = json(bytes(sys.inputs.data))
#show: paper.with(data)
#show heading: none // they serve as bookmarks only

// However long the users' names are, a header keeps to its one line.
#let one-line(body) = block(
  width: 100%,
  height: 1.2em,
  inset: (top: 0.22em),
  clip: true,
  align(top, body),
)

// Looked up, so that like pages have the same styles, and Typst sets what they share only once.
#let part-name = context {
  let begun = query(<part>).filter(mark => mark.location().page() <= here().page())
  if begun != () { begun.last().value }
}

#let header(flags) = {
  set text(7.5pt, fill: faint)
  set block(spacing: 0.6mm)
  grid(
    columns: (3fr, 2fr),
    gutter: 4mm,
    one-line(data.header), one-line(align(right, part-name)),
  )
  line(length: 100%, stroke: 0.5pt + accent)
  let band(body, ..style) = block(width: 100%, inset: (x: 1.5mm, y: 0.9mm), ..style, body)
  if data.alert != "" {
    band(fill: tones.bad, text(fill: white, weight: "bold", data.alert))
  }
  if flags != () {
    band(fill: rgb("#fdf0c8"), text(fill: ink, weight: "bold", flags.join("  ·  ")))
  }
}

#let footer = {
  set text(7pt, fill: faint)
  line(length: 100%, stroke: rule)
  block(above: 1.3mm, width: 100% - 30mm, data.footer)
}

#set page(
  header-ascent: 2.5mm,
  footer-descent: 3mm,
  footer: footer,
  foreground: if data.numbering != none {
    context page-number(data, here().page(), counter(page).final().first())
  },
)

#for part in data.parts {
  page(
    flipped: part.landscape,
    margin: (top: if data.alert == "" { 19mm } else { 23mm }),
    header: header(part.flags),
    background: if part.watermark != "" {
      rotate(-52deg, text(76pt, weight: "bold", fill: luma(240), part.watermark))
    },
    {
      [#metadata(part.name)<part>]
      if part.bookmark { heading(part.name) }
      blocks(part.blocks)
    },
  )
}
