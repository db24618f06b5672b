// Sets document.json. Its strings are shown as text, and never evaluated.
#let doc = json("document.json")
#let (ink, grey, rule, pale) = (rgb("#1c2430"), rgb("#566070"), rgb("#dde0e5"), rgb("#f4f5f7"))
#let states = (
  "": (line: grey, fill: pale, ink: ink),
  "passed": (line: rgb("#1d7040"), fill: rgb("#e8f5ec"), ink: rgb("#14532d")),
  "failed": (line: rgb("#b3261e"), fill: rgb("#fdecea"), ink: rgb("#8c1d18")),
)

#let bare(value) = value.spans.map(span => span.text).sum(default: "")
// A word too long for a column may break anywhere. A hash stays whole, so that it can be copied.
#let breakable(words) = if words.contains(regex("^[0-9a-f]{64}$")) { words } else {
  words.replace(regex("\\S{28,}"), long => long.text.clusters().join("\u{200b}"))
}
#let say(value) = for span in value.spans {
  if span.style == "sub" { sub(typographic: false, size: 0.75em, span.text) }
  else if span.style == "break" { linebreak() }
  else if span.style == "quoted" { emph(breakable(span.text)) }
  else { breakable(span.text) }
}
#let small(body) = text(size: 0.88em, fill: grey, body)

#set document(title: bare(doc.title))
#set text(font: "DejaVu Sans", size: 8.2pt, fill: ink, lang: doc.language, hyphenate: false)
#set par(leading: 0.62em, spacing: 0.95em)
#set page(paper: "a4", margin: (x: 20mm, top: 18mm, bottom: 21mm), footer: context small(grid(
  columns: (1fr, auto), gutter: 2em, say(doc.footer), counter(page).display("1 / 1", both: true),
)))
#show heading.where(level: 1): it => block(
  width: 100%, above: 2em, below: 1em, inset: (bottom: 0.45em), stroke: (bottom: 0.8pt + ink), sticky: true,
  text(size: 11pt, it.body),
)
#show heading.where(level: 2): it => block(above: 1.7em, below: 0.8em, sticky: true, text(size: 8.8pt, it.body))

#let cell(value) = if value.kind == "badge" {
  let state = states.at(value.state)
  box(fill: state.fill, inset: (x: 0.4em), outset: (y: 0.25em), radius: 2pt, text(fill: state.ink, weight: "bold", size: 0.9em, say(value.text)))
} else if value.kind == "swatch" {
  box(box(width: 1.6em, height: 0.8em, fill: rgb(value.colour), stroke: 0.4pt + ink) + h(0.5em) + say(value.text))
} else { say(value) }

#let grid-of(item) = layout(room => {
  let sides = item.align.clusters()
  let first-total = item.rows.len() - item.totals
  let head = if item.header.len() > 0 { (table.header(..item.header.map(each => text(fill: grey, weight: "bold", size: 0.94em, cell(each)))),) } else { () }
  let made(size, wide, spare) = text(size: size, table(
    columns: sides.map(side => if side == "w" and wide { 1fr } else { auto }),
    align: (x, y) => (if sides.at(x) == "r" { right } else { left }) + (if y < head.len() { bottom } else { top }),
    inset: (x: 0.55em + spare, y: 0.45em),
    stroke: (x, y) => (bottom: if y < head.len() { 0.5pt + grey } else { 0.4pt + rule }),
    ..head,
    ..item.rows.enumerate().map(((index, row)) => row.map(each => if index >= first-total { strong(cell(each)) } else { cell(each) })).flatten(),
  ))
  // A table of many numbers shrinks until they fit. One with long words lets them share the room.
  let natural = measure(made(7.8pt, false, 0pt)).width
  let shrunk = if "w" in sides or natural <= room.width { 7.8pt } else { calc.max(4.5pt, 7.7pt * (room.width / natural)) }
  let spare = calc.clamp((room.width - natural) / (2.2 * sides.len()) / 1pt, 0, 12) * 1pt
  made(shrunk, natural <= room.width and natural > 0.5 * room.width and sides.filter(side => side == "w").len() == 1, spare)
})

#let card(item) = grid.cell(fill: if item.state != "" { states.at(item.state).fill }, stroke: 0.5pt + if item.state != "" { states.at(item.state).line } else { rule }, {
  set text(fill: states.at(item.state).ink)
  set par(spacing: 0.7em)
  par(say(item.label))
  par(text(size: 14pt, weight: "bold", item.value) + " " + item.unit)
  par(item.lines.map(line => small(say(line))).join(linebreak()))
})

#text(size: 16pt, weight: "bold", say(doc.title))
#block(above: 1em, small(say(doc.subtitle)))

#for item in doc.blocks {
  if item.kind == "heading" {
    heading(level: if item.anchor != "" { 1 } else { 2 }, say(item.text))
  } else if item.kind == "annex" {
    pagebreak(weak: true)
    text(size: 16pt, weight: "bold", say(item.text))
    block(above: 1em, small(say(item.subtitle)))
  } else if item.kind == "paragraph" and item.style == "formula" {
    block(width: 100%, fill: pale, inset: 0.7em, spacing: 0.7em, breakable: false, say(item.text))
  } else if item.kind == "paragraph" {
    block(sticky: item.style == "lead", if item.style == "small" { small(say(item.text)) } else { say(item.text) })
  } else if item.kind == "bullets" {
    list(spacing: 0.8em, ..item.lines.map(say))
  } else if item.kind == "table" {
    block(breakable: item.rows.len() > 12, sticky: item.with_next, grid-of(item))
  } else if item.kind == "picture" {
    let drawn(share) = image(item.file, width: calc.min(item.width, 481) * share * 1pt, alt: bare(item.caption))
    if item.may_shrink { block(spacing: 0pt, height: 0.01pt)[#metadata(none)#label(item.file)] }
    block(width: 100%, breakable: false, sticky: item.with_next, spacing: 1.3em, {
      align(center, if not item.may_shrink { drawn(1) } else { context {
        let above = query(label(item.file)).map(mark => mark.location().position().y).at(0, default: 0pt)
        let share = (297mm - 21mm - 40pt - above) / measure(drawn(1)).height
        drawn(if 0.6 < share and share < 1 { share } else { 1 })
      } })
      block(above: 0.6em, small(say(item.caption)))
    })
  } else if item.kind == "banner" {
    let state = states.at(item.state)
    block(width: 100%, fill: state.fill, stroke: (left: 3pt + state.line), inset: 1em, text(fill: state.ink, {
      text(size: 1.25em, weight: "bold", say(item.title))
      parbreak()
      say(item.text)
    }))
  } else if item.kind == "cards" {
    grid(columns: (1fr,) * 3, gutter: 0.6em, inset: 0.8em, ..item.cards.map(card))
  } else if item.kind == "signatures" {
    block(breakable: false, inset: (top: 4em), grid(
      columns: (1fr,) * item.labels.len(), gutter: 2em, inset: (top: 0.5em), stroke: (top: 0.5pt + grey),
      ..item.labels.map(label => small(say(label))),
    ))
  }
}
