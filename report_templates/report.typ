// The PDF. Everything that it shows arrives as JSON strings, which Typst never reads as markup.
// The kinds of block are listed in publishing/report/document.py; fitting.py sizes the tables.

#let report = json(bytes(sys.inputs.report))
#let cover = report.cover
#let colour = cover.colours.pairs().map(((name, code)) => (name, rgb(code))).to-dict()
#let (ink, grey, rule, wash, warn) = ("#1f2933", "#5b6770", "#d9dee4", "#f3f5f7", "#9a3b00").map(rgb)
#let margin = 56.6pt
#let (year, month, day) = cover.date

#set document(
  title: cover.scheme + ": " + cover.title + " at " + cover.valuation_date,
  author: cover.authors,
  date: datetime(year: year, month: month, day: day),
)
#set text(font: "Inter", size: 9.5pt, fill: ink, lang: "en", region: "au")
#set par(leading: 0.72em, spacing: 1.35em, linebreaks: "simple")
#set strong(delta: 200)
#set list(marker: text(colour.link, "•"), body-indent: 0.7em, spacing: 0.95em)
#set enum(body-indent: 0.7em, spacing: 0.95em)
#show math.equation: set text(size: 1.12em)

#let caps(words, fill: grey) = text(7pt, fill, weight: 600, tracking: 0.07em, upper(words))
#let marks = text(7.5pt, warn, weight: 600, cover.marks.join("  ·  "))

// Text

#let span(item) = {
  let shown = if "maths" in item {
    math.equation(eval(item.text, mode: "math"))
  } else if "code" in item { raw(item.text) } else { item.text }
  if "bold" in item { shown = strong(shown) }
  if "italic" in item { shown = emph(shown) }
  [#shown]
}
#let spans(items) = items.map(span).join()

#let panel(title, fill, ink, body) = block(
  width: 100%, fill: fill, inset: (x: 14pt, y: 13pt), above: 16pt, below: 18pt,
  { block(below: 10pt, sticky: true, caps(title, fill: ink)); body },
)

#let headlines(tiles) = {
  let across = if tiles.len() in (3, 5, 6, 9) { 3 } else { 4 }
  set par(leading: 0.5em)
  for row in tiles.chunks(across) {
    let line(part) = row.map(part) + (none,) * (across - row.len())
    block(breakable: false, below: 16pt, grid(
      columns: (1fr,) * across,
      inset: (x, y) => (left: 9pt, right: 6pt, top: (1pt, 8pt, 8pt).at(y), bottom: 1pt),
      stroke: (x, y) => if x < row.len() { (left: 1.5pt + colour.accent) },
      ..line(tile => text(8pt, tile.label)),
      ..line(tile => text(
        if tile.value.clusters().len() > 9 { 14pt } else { 19pt },
        colour.heading, weight: 600, tracking: -0.02em, tile.value,
      )),
      ..line(tile => text(7.5pt, grey, tile.note)),
    ))
  }
}

// Tables and charts

#let caption(name, item, after: none) = block(sticky: true, below: 7pt, {
  set text(9pt, colour.heading, weight: 600)
  set par(leading: 0.55em)
  text(colour.link, name + " " + item.number) + h(0.7em) + item.title
  if after != none { text(grey, weight: 400, after) }
  if "subtitle" in item { linebreak() + text(8.5pt, grey, weight: 400, item.subtitle) }
})

// Short notes run on, each unbroken. Long ones have a line each.
#let notes(item) = if item.notes != () {
  set text(7.2pt, grey)
  set par(leading: 0.55em)
  let short = item.notes.all(note => note.len() < 100)
  block(above: 6.5pt, if short { item.notes.map(box).join(h(1.2em, weak: true) + sym.zws) } else {
    item.notes.map(note => [#note]).join(linebreak())
  })
}

#let fills = (total: colour.tint, adopted: colour.tint, subtotal: wash, summary: wash)
#let (firm, faint) = (0.6pt + colour.heading, 0.35pt + rule)

// The dagger hangs outside its column, so that the digits stay in line.
#let marked(words) = words + box(place(left + bottom, dx: 0.05em, dy: -0.15em, text(0.9em, warn, weight: 400, "†")))

// `title` is repeated with the header on every page, for a table that runs over.
#let figures(part, size, title: none) = {
  set text(size, number-width: "tabular")
  set par(leading: 0.45em)
  let head((label, under)) = table.cell(align: bottom, {
    text(colour.heading, weight: 600, label)
    if under != "" { linebreak() + text(grey, under) }
  })
  let row((style, cells)) = {
    let cells = cells.map(cell => if type(cell) == str { cell } else { marked(cell.marked) })
    if style in ("total", "subtotal", "adopted") { cells.map(text.with(weight: 600)) } else { cells }
  }
  let sides = part.numeric.map(numeric => if numeric { right } else { left })
  let titles = if title == none { () } else {
    (table.cell(colspan: sides.len(), inset: (x: 0pt, top: 0pt, bottom: 7pt), text(number-width: auto, title)),)
  }
  let first = titles.len()
  let styles = ("",) * (first + 1) + part.styles
  table(
    columns: part.widths.map(ems => ems * size),
    align: sides,
    inset: sides.enumerate().map(((x, side)) => (
      left: if x > 0 and side == left { 1.45em } else { 0.45em }, right: 0.45em, y: 0.44em,
    )),
    fill: (x, y) => fills.at(styles.at(y), default: none),
    stroke: none,
    ..range(first, styles.len()).map(y => table.hline(
      y: y, stroke: if y < first + 2 or styles.at(y) == "total" { firm } else { faint },
    )),
    table.hline(y: styles.len(), stroke: firm),
    table.header(..titles, ..part.heads.map(head)),
    ..part.styles.zip(part.rows).map(row).flatten(),
  )
}

// Start a new page unless this much of the present one is left.
#let needs(room, above: 0pt) = {
  block(height: room, above: above, below: 0pt, breakable: false)
  v(-room)
}

#let fitted-table(item) = for (place, part) in item.panels.enumerate(start: 1) {
  let (count, size) = (item.panels.len(), item.size * 1pt)
  let title = caption("Table", item, after: if count > 1 { " (part " + str(place) + " of " + str(count) + ")" })
  if not part.whole { needs(120pt, above: 16pt) }
  block(breakable: not part.whole, above: if part.whole { 16pt } else { 0pt }, below: 16pt, {
    if part.whole { title + figures(part, size) } else { figures(part, size, title: title) }
    if place == count { notes(item) }
  })
}

#let terms(item) = block(above: 12pt, below: 16pt, breakable: item.rows.len() > 8, {
  set text(8.8pt)
  set par(leading: 0.6em)
  table(
    columns: (30%,) + (1fr,) * (item.head.len() - 1),
    inset: (x: 0.42em, y: 0.55em),
    stroke: (x, y) => (top: if y < 2 { firm } else { faint }),
    table.header(..item.head.map(cell => text(colour.heading, weight: 600, spans(cell)))),
    ..item.rows.map(row => row.map(spans)).flatten(),
    table.hline(stroke: firm),
  )
})

#let drawn(svg, ..options) = image(bytes(svg), format: "svg", ..options)

// Blocks

#let blocks(items) = for (place, item) in items.enumerate() {
  let kind = item.kind
  if kind == "paragraph" {
    // A heading and its opening words stay with the exhibit that they introduce.
    let next = items.at(place + 1, default: (kind: none)).kind
    let opens = place > 0 and items.at(place - 1).kind == "heading" and next in ("table", "chart")
    block(sticky: opens or next == "formula", par(spans(item.spans)))
  } else if kind == "heading" {
    let number = item.at("number", default: none)
    heading(
      level: item.level, outlined: number != none,
      numbering: if number != none { (..) => number }, spans(item.spans),
    )
  } else if kind == "list" {
    let entries = item.items.map(entry => [#blocks(entry)])
    block(breakable: not item.short, if item.start == none { list(tight: false, ..entries) } else {
      enum(tight: false, start: item.start, ..entries)
    })
  } else if kind == "points" {
    panel("Key points", colour.tint, colour.link, list(..item.items.map(spans)))
  } else if kind == "headlines" {
    headlines(item.items)
  } else if kind == "commentary" {
    if item.flag == "" { blocks(item.blocks) } else { panel(item.flag, rgb("#fdf6ec"), warn, blocks(item.blocks)) }
  } else if kind == "table" {
    fitted-table(item)
  } else if kind == "turned" {
    page(flipped: true, blocks(item.blocks))
  } else if kind == "chart" {
    block(breakable: false, above: 16pt, below: 16pt, {
      caption("Chart", item)
      drawn(item.svg, width: 100%, alt: item.alt)
      notes(item)
    })
  } else if kind == "picture" {
    block(drawn(item.svg, alt: item.alt))
  } else if kind == "formula" {
    math.equation(block: true, eval(item.typst, mode: "math"))
  } else if kind == "terms" {
    terms(item)
  } else if kind == "verbatim" {
    block(width: 100%, fill: wash, inset: 8pt, raw(item.text, block: true))
  }
}

#show heading: set text(colour.heading, weight: 600)
#show heading: set par(leading: 0.45em)
#show heading: it => {
  let (size, above, below) = ((19pt, 0pt, 18pt), (12.5pt, 22pt, 11pt), (10pt, 17pt, 9pt)).at(it.level - 1)
  let first = it.level == 1
  set text(size, tracking: -0.012em)
  block(
    width: 100%, above: above, below: below, sticky: true,
    inset: if first { (bottom: 11pt) } else { 0pt }, stroke: if first { (bottom: 1.2pt + colour.heading) },
    {
      if it.numbering != none { text(colour.link, (it.numbering)()) + h(0.6em) }
      it.body
    },
  )
}

// Cover

#page(paper: "a4", margin: 0pt, {
  let long = cover.scheme.len() + cover.title.len() > 130
  block(height: 96pt, width: 100%, below: 0pt, inset: (x: margin), align(horizon, grid(
    columns: (1fr, auto),
    if cover.logo != "" { box(width: 220pt, align(left, drawn(cover.logo, height: 44pt, fit: "contain", alt: "Logo"))) },
    text(11pt, warn, weight: 600, cover.marks.join("  ·  ")),
  )))
  block(
    height: 440pt, width: 100%, above: 0pt, below: 0pt, fill: colour.brand, clip: true,
    stroke: none, inset: (x: margin, bottom: 52pt), {
      // A run-off triangle.
      for row in range(8) {
        for column in range(8 - row) {
          let fill = if row + column == 7 { colour.accent } else { colour.on_brand.transparentize(80% + 2% * (row + column)) }
          place(top + right, dx: (column - 7) * 20pt, dy: 52pt + row * 20pt, square(size: 16pt, fill: fill))
        }
      }
      set text(colour.on_brand)
      set par(leading: 0.42em)
      align(bottom, {
        block(below: 18pt, text(15pt, cover.title))
        block(width: 92%, below: 24pt, text(if long { 20pt } else { 30pt }, weight: 600, tracking: -0.02em, cover.scheme))
        text(13pt, "Valuation at " + cover.valuation_date)
      })
    },
  )
  block(height: 5pt, width: 100%, above: 0pt, below: 0pt, fill: colour.accent)
  block(above: 0pt, inset: (x: margin, top: 36pt), {
    grid(
      columns: (1fr, 1fr), column-gutter: 24pt, row-gutter: 20pt,
      ..(cover.facts + (("Fingerprint", cover.fingerprint),)).map(((name, value)) => {
        block(below: 7pt, caps(name))
        text(10.5pt, value)
      }),
    )
    set text(8.5pt, grey)
    if cover.statements != () { v(14pt); line(length: 100%, stroke: faint) }
    for (name, words) in cover.statements { par(strong(text(ink, name + ". ")) + words) }
  })
})

// Contents and chapters

#let running(title) = text(7.5pt, grey, grid(
  columns: (1fr, auto), column-gutter: 18pt, align: bottom,
  cover.scheme, (text(colour.heading, weight: 600, title), ..if cover.marks != () { (marks,) }).join(h(12pt)),
))

#set page(
  paper: "a4", margin: (x: margin, top: 68pt, bottom: 56pt), header-ascent: 26pt, footer-descent: 20pt,
  footer: text(7.5pt, grey, {
    cover.title + " at " + cover.valuation_date + "  ·  " + cover.fingerprint
    h(1fr)
    context text(colour.heading, weight: 600, str(here().page()))
  }),
)

#page(header: running("Contents"), {
  heading(outlined: false, bookmarked: true, "Contents")
  // The report and its appendices have a column each. Where one would overflow, only chapters
  // are listed. Short contents are set larger, in one column.
  let within(chapter) = chapter.blocks.filter(item => item.at("level", default: 0) == 2).len()
  let height(appendix) = report.chapters.filter(chapter => chapter.appendix == appendix).map(
    chapter => 18pt + 11.1pt * within(chapter),
  ).sum(default: 0pt)
  let depth = if calc.max(height(false), height(true)) + 25pt * report.notices.len() < 655pt { 2 } else { 1 }
  let short = report.chapters.map(chapter => 1 + (depth - 1) * within(chapter)).sum(default: 0) <= 30
  set text(if short { 10.2pt } else { 8.8pt })
  show outline.entry: it => {
    let (first, target) = (it.level == 1, it.element.location())
    let number = (it.element.numbering)()
    set text(if first { 1em } else { 0.91em }, if first { colour.heading } else { grey }, weight: if first { 600 } else { 400 })
    set par(leading: 0.45em)
    if number == "Appendix A" {
      if not short { colbreak(weak: true) }
      block(above: 26pt, sticky: true, caps("Appendices"))
    }
    block(above: if first { 1.2em } else { 0.65em }, below: 0pt, breakable: false, link(target, grid(
      columns: (if short { 32pt } else { 25pt }, 1fr, 20pt), align: (left, left, right + bottom),
      text(if first { colour.link } else { grey }, number.trim("Appendix ", at: start)),
      it.body() + if short { h(8pt) + box(width: 1fr, line(length: 100%, stroke: faint)) },
      str(target.page()),
    )))
  }
  for notice in report.notices { par(text(8pt, warn, notice)) }
  columns(if short { 1 } else { 2 }, gutter: 30pt, block(sticky: true, caps("The report")) + outline(title: none, depth: depth))
})

// A page is headed by the chapter that is under way at its top.
#set page(header: context {
  let begun = query(heading.where(level: 1)).filter(title => {
    let at = title.location().position()
    at.page < here().page() or (at.page == here().page() and at.y < 100pt)
  })
  running(if begun != () { begun.last().body })
})

// A chapter follows on the same page if a third of it is left, so that few pages are half empty.
#for chapter in report.chapters {
  if chapter.number in ("1", "A") { pagebreak(weak: true) } else { needs(240pt, above: 36pt) }
  heading(numbering: (..) => if chapter.appendix { "Appendix " } + chapter.number, chapter.title)
  blocks(chapter.blocks)
}
