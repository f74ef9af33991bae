// Sets a table as fitting.py laid it out. A grid measures every cell and then sets it again,
// so only a row with several cells that may wrap is one.

#import "style.typ": *

#let sides = (l: left, c: center, r: right)

// `tail` stays on the page of the last rows.
#let rows(it, tail: none) = {
  let (width, y, em) = (it.width * 1mm, it.pad * 1mm, it.size * 1pt)
  let columns = it.align.zip(it.spans).map(((side, (from, to))) => (
    side: sides.at(side),
    from: from * 1mm,
    to: to * 1mm,
    dx: (l: from, c: (from + to - it.width) / 2, r: to - it.width).at(side) * 1mm,
  ))
  let line(row, fill: none) = {
    let framed = block.with(width: width, spacing: 0mm, fill: fill, stroke: (y: rule))
    let cells = columns.zip(row.cells)
    if it.ruled or row.wraps.len() > 1 or (row.wraps != () and row.lines > 1) or row.tall {
      let edges = (0mm, ..columns.map(column => column.to + 1mm))
      framed(breakable: row.tall, grid(
        columns: edges.windows(2).map(((from, to)) => to - from),
        align: columns.map(column => column.side),
        inset: columns.zip(edges).map(((c, edge)) => (left: c.from - edge, right: 1mm, y: y)),
        stroke: if it.ruled { (x: rule) },
        ..row.cells.map(rich),
      ))
    } else {
      let height = if row.wraps == () { 2 * y + (row.lines * 1.078 - 0.42) * em } else { auto }
      framed(breakable: false, height: height, for (at, (column, cell)) in cells.enumerate() {
        if at in row.wraps {
          pad(left: column.from, right: width - column.to, y: y, align(column.side, rich(cell)))
        } else if cell != "" {
          place(top + column.side, dx: column.dx, dy: y, rich(cell))
        }
      })
    }
  }
  let body = text(em, it.rows.map(line).sum(default: []))
  if tail != none {
    let kept = if it.rows.slice(-calc.min(3, it.rows.len())).any(row => row.tall) { 1 } else { 3 }
    let (lines, cut) = (it.rows.map(line), calc.max(it.rows.len() - kept, 0))
    body = text(em, lines.slice(0, cut).sum(default: []))
    body += block(spacing: 0mm, breakable: false, text(em, lines.slice(cut).join()) + tail)
  }
  if it.head == none { return block(spacing: 1.4mm, body) }
  let head = text(em - 0.5pt, weight: "semibold", line(it.head, fill: rgb("#e6ecf2")))
  // Only a grid repeats its head on the next page, and a small table stays whole.
  if it.rows.len() <= 12 and tail == none and it.rows.all(row => row.wraps == () and row.lines < 3) {
    return block(spacing: 1.4mm, breakable: false, head + body)
  }
  block(spacing: 1.4mm, grid(columns: width, grid.header(head), body))
}
