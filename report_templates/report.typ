// The PDF. Everything that it shows arrives as JSON strings, which Typst never reads as markup.
// The kinds of block are listed in report/document.py; table_fitting.py sizes the tables.

#let report = json(bytes(sys.inputs.report))
#let cover = report.cover
#let colour = cover.colours.pairs().map(((name, code)) => (name, rgb(code))).to-dict()
#let (ink, grey, rule, wash, warn) = ("#1f2933", "#4a5661", "#d9dee4", "#f3f5f7", "#9a3b00").map(rgb)
#let margin = 56.6pt
#let (year, month, day) = cover.date

#set document(
  title: cover.scheme + ": " + cover.title + " at " + cover.valuation_date,
  author: cover.authors,
  date: datetime(year: year, month: month, day: day),
)
// Tables were fitted to Inter, so they use a review's own font only for what Inter lacks.
#let table-font = ("Inter", ..report.families)
#set text(font: (..report.families, "Inter"), size: 9.5pt, fill: ink, lang: "en", region: "au")
#set par(leading: 0.72em, spacing: 1.35em, linebreaks: "simple")
#set strong(delta: 200)
#set list(marker: text(colour.link, "•"), body-indent: 0.7em, spacing: 0.95em)
#set enum(body-indent: 0.7em, spacing: 0.95em)
#show math.equation: set text(size: 1.12em)

#let caps(words, fill: grey) = text(7pt, fill, weight: 600, tracking: 0.07em, upper(words))
#let marks = text(7.5pt, warn, weight: 600, cover.marks.join("  ·  "))

// Formulas, as formulas.py gives them

#let maths(node) = {
  let (kind, ..parts) = node
  if kind == "symbol" { return [#symbol(parts.first())] }
  if kind == "upright" { return math.upright(symbol(parts.first())) }
  if kind == "text" { return [#parts.first()] }
  if kind == "operator" { return math.op(parts.first()) }
  if kind == "space" { return h(parts.first() * 1em) }
  if kind == "accent" { return math.accent(maths(parts.first()), parts.last()) }
  if kind == "mtable" { return math.mat(delim: none, align: left, ..parts.map(row => row.map(maths))) }
  let build = (
    row: (..all) => [#all.pos().join()],
    fenced: (..all) => math.lr(all.pos().join()),
    overline: math.overline,
    mfrac: math.frac,
    msqrt: math.sqrt,
    mroot: (base, index) => math.root(index, base),
    msub: (base, low) => math.attach(base, b: low),
    msup: (base, high) => math.attach(base, t: high),
    msubsup: (base, low, high) => math.attach(base, b: low, t: high),
    munder: (base, low) => math.attach(math.limits(base), b: low),
    mover: (base, high) => math.attach(math.limits(base), t: high),
    munderover: (base, low, high) => math.attach(math.limits(base), b: low, t: high),
  ).at(kind)
  build(..parts.map(maths))
}

// Text

#let anchor(id) = if id != none [#metadata(none)#label(id)]

#let span(item) = {
  let shown = if "maths" in item {
    math.equation(alt: item.text, maths(item.tree))
  } else if "code" in item { raw(item.text) } else { item.text }
  if "bold" in item { shown = strong(shown) }
  if "italic" in item { shown = emph(shown) }
  if "target" in item {
    shown = link(label(item.target), text(colour.link, shown))
  } else if "link" in item { shown = link(item.link, text(colour.link, shown)) }
  [#shown]
}
#let spans(items) = items.map(span).join()

#let panel(title, fill, ink, body, sticky: false) = block(
  sticky: sticky, width: 100%, fill: fill, inset: (x: 14pt, y: 13pt), above: 16pt, below: 18pt,
  { block(below: 10pt, sticky: true, caps(title, fill: ink)); body },
)

#let ruled(ink, body) = block(
  width: 100%, stroke: (left: 2pt + ink), inset: (left: 12pt, y: 3pt), above: 14pt, below: 14pt, body,
)

#let tests(items) = for item in items {
  block(breakable: false, ruled(warn, {
    set par(spacing: 0.95em)
    par(spans(item.finding))
    if item.response != () { par(strong("The actuary's response: ") + spans(item.response)) }
  }))
}

// A draft leaves the same room, so that its pages are those of the final report.
#let signatures(people) = block(breakable: false, above: 20pt, grid(
  columns: (1fr,) * 3, column-gutter: 20pt, row-gutter: 20pt,
  ..people.map(person => {
    set par(leading: 0.55em)
    block(
      height: 34pt, width: 100%, below: 7pt, stroke: (bottom: 0.5pt + grey), inset: (bottom: 5pt),
      if cover.draft { align(bottom, text(8pt, warn, "Unsigned draft")) },
    )
    block(below: 6pt, caps(person.role))
    (strong(person.name), ..person.lines).join(linebreak())
  }),
))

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
        if tile.value.clusters().len() > 9 { 14pt } else if tile.value.clusters().len() > 8 { 17pt } else { 19pt },
        colour.heading, weight: 600, tracking: -0.02em, tile.value,
      )),
      ..line(tile => text(8pt, grey, tile.note)),
    ))
  }
}

// Tables and charts

#let caption(name, item, after: none) = block(sticky: true, below: 7pt, {
  set text(9pt, colour.heading, weight: 600)
  set par(leading: 0.55em)
  if item.at("number", default: none) != none { text(colour.link, name + " " + item.number) + h(0.7em) }
  item.title
  if after != none { text(grey, weight: 400, after) }
  if "subtitle" in item { linebreak() + text(8.5pt, grey, weight: 400, item.subtitle) }
})

// Short notes run on, each unbroken. Long ones have a line each.
#let notes(item) = if item.notes != () {
  set text(8pt, ink.lighten(12%))
  set par(leading: 0.55em)
  let short = item.notes.all(note => note.len() < 100)
  block(above: 6.5pt, if short { item.notes.map(box).join(h(1.2em, weak: true) + sym.zws) } else {
    item.notes.map(note => [#note]).join(linebreak())
  })
}

#let fills = (group: colour.tint, total: colour.tint, adopted: colour.tint, subtotal: wash, summary: wash)
#let (firm, faint) = (0.6pt + colour.heading, 0.35pt + rule)

// The dagger hangs outside its column, so that the digits stay in line.
#let marked(words) = words + box(place(left + bottom, dx: 0.05em, dy: -0.15em, text(0.9em, warn, weight: 400, "†")))

// `title` is repeated with the header on every page, for a table that runs over.
#let figures(part, size, title: none) = {
  set text(size, font: table-font, number-width: "tabular")
  set par(leading: 0.45em)
  let head((label, under)) = table.cell(align: bottom, {
    text(colour.heading, weight: 600, label)
    if under != "" { linebreak() + text(grey, under) }
  })
  let sides = part.numeric.map(numeric => if numeric { right } else { left })
  let across = table.cell.with(colspan: sides.len())
  let titles = if title == none { () } else {
    (across(inset: (x: 0pt, top: 0pt, bottom: 7pt), text(font: (..report.families, "Inter"), number-width: auto, title)),)
  }
  let first = titles.len()
  let (styles, lines, above) = (("",) * (first + 1), (), "")
  for (style, group, cells) in part.styles.zip(part.groups, part.rows) {
    if group not in (above, "") {
      styles.push("group")
      lines.push(table.header(level: 2, across(text(colour.heading, weight: 600, group))))
    }
    above = group
    styles.push(style)
    let heavy = style in ("total", "subtotal", "adopted")
    lines.push(cells.zip(part.strong).map(((cell, strong)) => {
      let words = if type(cell) == str { cell } else { marked(cell.marked) }
      if heavy or strong { text(weight: 600, words) } else { words }
    }))
  }
  // A footer is never split, so a table that runs over takes several rows to its last page.
  let last = if title == none { 0 } else { lines.rev().slice(0, calc.min(4, lines.len() - 1)).position(line => type(line) != array) }
  let kept = lines.len() - if last == none { calc.min(4, lines.len() - 1) } else { last }
  let shaded(x, y) = fills.at(styles.at(y), default: if part.strong.at(x) and y > first { wash })
  table(
    columns: part.widths.map(ems => ems * size),
    align: sides,
    inset: sides.enumerate().map(((x, side)) => (
      left: if x > 0 and side == left { 1.45em } else { 0.45em }, right: 0.45em, y: 0.44em,
    )),
    fill: shaded,
    stroke: none,
    ..range(first, styles.len()).map(y => table.hline(
      y: y, stroke: if y < first + 2 or styles.at(y) == "total" { firm } else { faint },
    )),
    table.hline(y: styles.len(), stroke: firm),
    table.header(..titles, ..part.heads.map(head)),
    ..lines.slice(0, kept).flatten(),
    ..if kept < lines.len() { (table.footer(repeat: false, ..lines.slice(kept).flatten()),) },
  )
}

// Start a new page unless this much of the present one is left.
#let needs(room, above: 0pt, body: none) = {
  block(height: room, above: above, below: 0pt, breakable: false, body)
  v(-room)
}

#let fitted-table(item) = for (place, part) in item.panels.enumerate(start: 1) {
  let (count, size) = (item.panels.len(), item.size * 1pt)
  let title = caption("Table", item, after: if count > 1 { " (part " + str(place) + " of " + str(count) + ")" })
  let mark = if place == 1 { anchor(item.id) }
  if not part.whole { needs(150pt, above: 16pt, body: mark) }
  block(breakable: not part.whole, above: if part.whole { 16pt } else { 0pt }, below: 16pt, {
    if part.whole { mark + title + figures(part, size) } else { figures(part, size, title: title) }
    if place == count { notes(item) }
  })
}

#let terms(item) = block(above: 12pt, below: 16pt, breakable: not item.whole, {
  set text(item.size * 1pt, font: table-font)
  set par(leading: 0.6em)
  let sides = item.aligns.map(side => (left: left, right: right, center: center).at(side))
  show table.cell: it => if sides.at(it.x) == right { text(number-width: "tabular", it) } else { it }
  table(
    columns: item.widths.map(ems => ems * 1em),
    align: sides,
    inset: (x, y) => (left: if x > 0 and sides.at(x) == left { 1.42em } else { 0.42em }, right: 0.42em, y: 0.55em),
    stroke: (x, y) => (top: if y < 2 { firm } else { faint }),
    table.header(..item.head.map(cell => text(colour.heading, weight: 600, [#spans(cell)]))),
    ..item.rows.map(row => row.map(spans)).flatten(),
    table.hline(stroke: firm),
  )
})

#let drawn(svg, ..options) = image(bytes(svg), format: "svg", ..options)

// As large as it was made, but no wider than the page nor taller than half of it.
#let picture(item) = block(breakable: false, above: 16pt, below: 16pt, layout(room => {
  let size = measure(drawn(item.svg))
  let scale = calc.min(1, room.width / size.width, 360pt / size.height)
  drawn(item.svg, width: scale * size.width, alt: item.alt)
  if item.spans != () { block(above: 7pt, text(8.5pt, grey, spans(item.spans))) }
}))

// Blocks

// `level` sets its look, and `depth` its place in the outline.
#let titled(body, level: 1, depth: 1, number: none, id: none, listed: false) = {
  let (size, above, below) = ((19pt, 0pt, 18pt), (12.5pt, 22pt, 11pt), (10pt, 17pt, 9pt)).at(level - 1)
  let ruled = if level == 1 { (inset: (bottom: 11pt), stroke: (bottom: 1.2pt + colour.heading)) } else { (:) }
  show heading: it => block(width: 100%, above: above, below: below, sticky: true, ..ruled, {
    set text(size, colour.heading, weight: 600, tracking: -0.012em)
    set par(leading: 0.45em)
    if number != none { text(colour.link, number) + h(0.6em) }
    it.body
  })
  let title = heading(level: depth, outlined: listed, bookmarked: level == 1 or number != none, numbering: if number != none { (..) => number }, body)
  if id == none { title } else [#title#label(id)]
}

#let blocks(items) = for (place, item) in items.enumerate() {
  let (kind, next) = (item.kind, items.at(place + 1, default: (kind: none)).kind)
  if kind == "paragraph" {
    // A heading with only a line or two stays with what they introduce.
    let opens = place > 0 and items.at(place - 1).kind == "heading" and next in ("table", "chart", "terms")
    let brief = item.spans.map(span => span.text.len()).sum() < 220
    let leads = next == "formula" or (next != none and item.spans.last().text.ends-with(":"))
    block(sticky: (opens and brief) or leads, par(spans(item.spans)))
  } else if kind == "heading" {
    let (number, id) = ("number", "id").map(name => item.at(name, default: none))
    titled(spans(item.spans), level: item.level, depth: item.depth, number: number, id: id, listed: "listed" in item)
  } else if kind == "list" {
    let entries = item.items.map(entry => [#blocks(entry)])
    block(breakable: not item.short, if item.start == none { list(tight: false, ..entries) } else {
      enum(tight: false, start: item.start, ..entries)
    })
  } else if kind == "points" {
    // A chapter does not open at the foot of a page with nothing but its key points.
    let alone = next in ("heading", "table", "chart")
    panel("Key points", colour.tint, colour.link, list(..item.items.map(spans)), sticky: alone)
  } else if kind == "headlines" {
    headlines(item.items)
  } else if kind == "commentary" {
    let words = blocks(item.blocks)
    if item.flag != "" { words = panel(item.flag, rgb("#fdf6ec"), warn, words) }
    if item.title == "" { words } else {
      ruled(colour.heading, block(below: 10pt, sticky: true, caps(item.title, fill: colour.heading)) + words)
    }
  } else if kind == "tests" {
    tests(item.items)
  } else if kind == "signatures" {
    signatures(item.people)
  } else if kind == "table" {
    fitted-table(item)
  } else if kind == "turned" {
    page(flipped: true, blocks(item.blocks))
  } else if kind == "chart" {
    block(breakable: false, above: 16pt, below: 16pt, {
      anchor(item.at("id", default: none))
      caption("Chart", item)
      drawn(item.svg, width: 100%, alt: item.alt)
      notes(item)
    })
  } else if kind == "picture" {
    picture(item)
  } else if kind == "formula" {
    math.equation(block: true, alt: item.latex, maths(item.tree))
  } else if kind == "terms" {
    terms(item)
  } else if kind == "verbatim" {
    block(width: 100%, fill: wash, inset: 8pt, raw(item.text, block: true))
  }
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
    stroke: none, inset: (x: margin, bottom: 46pt), {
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
        for subject in cover.subjects { block(above: 0pt, below: 10pt, text(13pt, subject)) }
      })
    },
  )
  block(height: 5pt, width: 100%, above: 0pt, below: 0pt, fill: colour.accent)
  block(above: 0pt, inset: (x: margin, top: 36pt), {
    grid(
      columns: (1fr, 1fr), column-gutter: 24pt, row-gutter: 20pt,
      ..cover.facts.map(((name, value)) => {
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

// A page is headed by the chapter that is under way at its top.
#set page(header: context {
  let begun = query(heading.where(level: 1)).filter(title => {
    let at = title.location().position()
    at.page < here().page() or (at.page == here().page() and at.y < 100pt)
  })
  running(if begun != () { begun.last().body })
})

#if report.letter != () {
  titled("Covering letter")
  set text(10.5pt)
  set par(leading: 0.8em, spacing: 1.7em)
  for line in (cover.report_date, if cover.prepared_for != "" { "To: " + cover.prepared_for }) {
    if line not in ("", none) { par(line) }
  }
  par(strong(cover.scheme + ": " + cover.title))
  blocks(report.letter)
}

// The report and its appendices have a column each. Where one would overflow, it lists only chapters.
#let chapters = {
  let is-subsection(item) = item.at("level", default: 0) == 2
  let height(appendix) = report.chapters.filter(chapter => chapter.appendix == appendix).map(
    chapter => 18pt + 11.1pt * chapter.blocks.filter(is-subsection).len(),
  ).sum(default: 25pt * report.notices.len())
  report.chapters.map(chapter => if height(chapter.appendix) > 640pt { chapter } else {
    chapter + (blocks: chapter.blocks.map(item => if is-subsection(item) { item + (listed: true) } else { item }))
  })
}

#{
  let entries = chapters.map(chapter => 1 + chapter.blocks.filter(item => "listed" in item).len()).sum(default: 0)
  // Short contents are set larger, in one column. The shortest share a page with the letter or,
  // failing that, with the first chapter.
  let (short, tiny) = (entries <= 30, entries <= 18)
  if not tiny { pagebreak(weak: true) }
  show outline.entry: it => {
    let (first, target) = (it.level == 1, it.element.location())
    let number = (it.element.numbering)()
    set text(if first { 1em } else { 0.91em }, if first { colour.heading } else { grey }, weight: if first { 600 } else { 400 })
    set par(leading: 0.45em)
    if number == "Appendix A" {
      if not short { colbreak(weak: true) }
      block(above: 26pt, sticky: true, pdf.artifact(caps("Appendices")))
    }
    // A tagged entry may hold nothing but its link, so the link is a line of boxes.
    let (indent, folio) = (if short { 32pt } else { 25pt }, 20pt)
    block(above: if first { 1.2em } else { 0.65em }, below: 0pt, breakable: false, inset: (left: indent, right: folio), link(target, {
      h(-indent) + box(width: indent, text(if first { colour.link } else { grey }, number.trim("Appendix ", at: start)))
      it.body() + h(8pt) + box(width: 1fr, if short { line(length: 100%, stroke: faint) })
      box(width: 0pt, box(width: folio, align(right, str(target.page()))))
    }))
  }
  block(breakable: not tiny, above: 36pt, {
    titled("Contents")
    set text(if short and not tiny { 10.2pt } else { 8.8pt })
    for notice in report.notices { par(text(8pt, warn, notice)) }
    if report.notes != () {
      par(text(8pt, warn, link(<analyst-notes>, "This draft ends with notes for the analyst, which the final report drops.")))
    }
    let listing = block(sticky: true, caps("The report")) + outline(title: none)
    if short { listing } else { columns(2, gutter: 30pt, listing) }
  })
  if not tiny or report.letter != () { pagebreak(weak: true) }
}

// A chapter follows on the same page if enough is left, so that few pages are half empty.
#for chapter in chapters {
  needs(if chapter.number == "A" { 400pt } else { 210pt }, above: 36pt)
  titled(chapter.title, number: if chapter.appendix { "Appendix " } + chapter.number, id: chapter.id, listed: true)
  blocks(chapter.blocks)
}

#if report.notes != () {
  pagebreak(weak: true)
  titled("Notes for the analyst", id: "analyst-notes")
  par(text(warn, "Only a draft has these notes. They are no part of the report."))
  blocks(report.notes)
}
