// Sets the blocks of blocks.py. Their strings are only ever shown, never evaluated.

#import "drawing.typ": drawing
#import "style.typ": *
#import "table.typ": rows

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
  table: rows,
  field: field,
  signatures: signatures,
  drawing: drawing,
)

// Signatures alone on a page would sign nothing. The words above them go with them, and so do
// the last rows of a table, unless there is more than small print between.
#let blocks(items) = {
  let shown(it) = if it.kind == "beside" {
    block(spacing: 3.6mm, grid(
      columns: it.widths.map(width => width * 1mm),
      column-gutter: 1fr,
      ..it.columns.map(blocks),
    ))
  } else { kinds.at(it.kind)(it) }
  let signed = items.position(it => it.kind == "signatures")
  if signed == none or signed == 0 { return items.map(shown).join() }
  let last = signed - 1
  while last > 0 and items.at(last).kind in ("remark", "notice") { last -= 1 }
  let it = items.at(last)
  let small = items.slice(last + 1, signed).all(it => it.kind == "remark")
  items.slice(0, last).map(shown).join()
  if small and it.kind == "table" and it.rows != () and not it.rows.last().tall {
    rows(it, tail: items.slice(last + 1).map(shown).join())
  } else {
    for it in items.slice(last, signed) { block(sticky: true, spacing: 1.8mm, shown(it)) }
    items.slice(signed).map(shown).join()
  }
}
