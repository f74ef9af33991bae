// The look that every page shares.

#let ink = rgb("#16202a")
#let accent = rgb("#1f3f5f")
#let faint = luma(85)
#let rule = 0.3pt + luma(185)
#let tones = (
  good: rgb("#1a7038"),
  conceded: rgb("#1c5fa8"),
  doubt: rgb("#9a5b00"),
  bad: rgb("#b3161b"),
  waiting: rgb("#0f7480"),
  plain: luma(90),
)
#let status-tones = (
  accepted: tones.good,
  accepted-by-concession: tones.conceded,
  referred: tones.doubt,
  rejected: tones.bad,
  interrupted: tones.plain,
  planned: tones.plain,
  awaiting: tones.waiting,
)

#let styles = (
  strong: text.with(weight: "bold"),
  faint: text.with(fill: faint, size: 0.9em),
  label: text.with(fill: faint),
  bad: text.with(weight: "bold", fill: tones.bad),
  doubt: text.with(weight: "bold", fill: tones.doubt),
)

#let rich(it) = {
  if type(it) == str { it } else if type(it) == array { it.map(rich).join() } else {
    styles.at(it.style)(it.text)
  }
}

#let paper(data, body) = {
  set document(title: data.title)
  set page(paper: "a4", margin: (left: 20mm, right: 10mm, top: 19mm, bottom: 16mm))
  set text(
    font: "Libertinus Serif",
    size: 9pt,
    fill: ink,
    lang: data.lang,
    ligatures: false,
  )
  set par(leading: 0.42em, spacing: 0.75em)
  body
}

#let page-number(data, page, pages) = place(
  bottom + right,
  dx: -10mm,
  dy: -10.1mm,
  text(7pt, data.numbering.replace("{page}", str(page)).replace("{pages}", str(pages))),
)
