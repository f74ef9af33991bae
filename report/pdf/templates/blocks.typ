// Sets the blocks of blocks.py. Their strings are only ever shown, never evaluated.

#import "drawing.typ": drawing
#import "style.typ": *

#let styles = (
  strong: text.with(weight: "bold"),
  faint: text.with(fill: faint, size: 0.9em),
  bad: text.with(weight: "bold", fill: tones.bad),
  doubt: text.with(weight: "bold", fill: tones.doubt),
)

#let rich(it) = {
  if type(it) == str { it } else if type(it) == array { it.map(rich).join() } else {
    styles.at(it.style)(it.text)
  }
}

#let title(it) = {
  let words = {
    text(16pt, weight: "bold", fill: accent, it.text)
    if it.subtitle != "" { block(above: 2.2mm, text(9.5pt, rich(it.subtitle))) }
  }
  if it.stamp == "" { return block(above: 0mm, below: 3mm, inset: (top: 1mm), words) }
  let tone = status-tones.at(it.status, default: tones.bad)
  let stamp = box(
    stroke: 1.2pt + tone,
    inset: (x: 3mm, y: 2.4mm),
    text(11pt, weight: "bold", fill: tone, upper(it.stamp)),
  )
  block(below: 3mm, inset: (top: 1mm), grid(columns: (1fr, auto), gutter: 4mm, words, stamp))
}

#let section(it) = block(
  above: 3.6mm,
  below: 1.6mm,
  sticky: true,
  text(10pt, weight: "bold", fill: accent, it.text),
)

#let notice(it) = {
  let tone = tones.at(it.style)
  block(
    width: 100%,
    spacing: 2mm,
    inset: (left: 2.5mm, rest: 1.6mm),
    stroke: (left: 2.4pt + tone, rest: 0.3pt + tone),
    rich(it.text),
  )
}

#let facts(it) = {
  set text(8.5pt)
  block(spacing: 1.4mm, grid(
    columns: (it.label * 1%, 1fr),
    inset: (y: if it.roomy { 1.9mm } else { 0.85mm }, right: 1mm),
    stroke: (top: rule, bottom: rule),
    ..it.rows.map(((label, value)) => (text(fill: faint, label), rich(value))).flatten(),
  ))
}

#let rows(it) = {
  set text(8pt)
  set grid.cell(breakable: it.tall)
  let sides = it.align.map(side => (l: left, c: center, r: right).at(side))
  // Words keep their distance from the figures before them.
  let insets = it.align.zip(("l", ..it.align)).map(pair => (
    left: if pair == ("l", "r") { 2.5mm } else { 1mm },
    right: 1mm,
    y: 0.85mm,
  ))
  let head = it.head.map(cell => grid.cell(
    fill: rgb("#e6ecf2"),
    text(7.5pt, weight: "semibold", rich(cell)),
  ))
  block(spacing: 1.4mm, grid(
    columns: it.widths.map(share => share * 1fr),
    align: sides,
    inset: insets,
    stroke: if it.ruled { rule } else { (top: rule, bottom: rule) },
    ..if head != () { (grid.header(..head),) },
    ..it.rows.map(row => row.map(rich)).flatten(),
  ))
}

#let field(it) = block(above: 3.6mm, below: 2mm, {
  block(sticky: true, below: 1.5mm, text(weight: "semibold", it.label))
  if it.text == "" {
    block(spacing: 0mm, width: 100%, height: 6mm, stroke: (bottom: 0.4pt + ink))
  } else {
    block(width: 100%, inset: (bottom: 1.1mm), stroke: (bottom: rule), text(9.5pt, rich(it.text)))
  }
})

#let signatures(it) = block(above: 2mm, breakable: false, {
  let places = it.captions.map(caption => block(
    width: 100%,
    inset: (top: 0.9mm),
    stroke: (top: 0.4pt + ink),
    align(center, text(6.5pt, fill: faint, caption)),
  ))
  // Two signatures share a line.
  let pair = it.roles.len() == 2
  grid(
    columns: if pair { (auto, 8fr, 4fr, 3fr) * 2 } else { (5fr, 6fr, 3fr, 2fr) },
    rows: if pair { 8mm } else { 10.5mm },
    column-gutter: 2mm,
    align: bottom,
    ..it.roles.map(role => (pad(bottom: 2.4mm, role), ..places)).flatten(),
  )
})

#let kinds = (
  title: title,
  heading: section,
  paragraph: it => par(rich(it.text)),
  remark: it => block(spacing: 1.6mm, text(7.5pt, fill: faint, rich(it.text))),
  notice: notice,
  facts: facts,
  table: rows,
  field: field,
  signatures: signatures,
  drawing: drawing,
)

#let blocks(items) = for (n, it) in items.enumerate() {
  // Signatures alone on a page would sign nothing.
  let signed = n + 1 < items.len() and items.at(n + 1).kind == "signatures"
  if signed and it.kind in ("paragraph", "remark") {
    block(sticky: true, kinds.at(it.kind)(it))
  } else if it.kind == "beside" {
    block(spacing: 3.6mm, grid(
      columns: it.widths.map(share => share * 1fr),
      column-gutter: 5mm,
      ..it.columns.map(blocks),
    ))
  } else {
    kinds.at(it.kind)(it)
  }
}
