// The look of the PDF: US Letter, 1-inch margins, Times 12 pt. Lines are as tall as Word's, so that pages break alike.

#let house-style(body) = {
  set text(font: ("Times New Roman", "Liberation Serif", "Libertinus Serif"), size: 12pt, lang: "en", hyphenate: false)
  set text(top-edge: 0.89em, bottom-edge: -0.26em)
  set par(justify: true, leading: 0pt, spacing: 8pt)
  set list(indent: 1em, spacing: 3pt)
  set enum(indent: 1em, spacing: 3pt)
  show heading: set par(justify: false)
  show heading.where(level: 1): set align(center)
  show heading.where(level: 1): it => text(16pt, upper(it))
  // Times has no small capitals of its own.
  show heading.where(level: 2): it => {
    set text(15pt)
    show regex("\p{Ll}+"): letters => text(0.8em, upper(letters))
    it
  }
  show heading.where(level: 3): set text(13pt)
  show quote.where(block: true): set block(spacing: 8pt)
  show raw: set text(9pt)
  show raw.where(block: true): set text(8pt)  // 96 letters to a line
  show regex("\d{4}–\d{4}"): box  // years stay on one line
  show math.equation.where(block: true): set par(leading: 0.55em)
  set figure(gap: 4pt)
  show figure: set block(breakable: true)
  show figure.caption: it => block(width: 100%, sticky: it.position == top, align(left, {
    set text(11pt)
    [#it.supplement.–#it.body]
  }))
  body
}

// The height of a piece, and that at its smallest scale. What it links to is not in the measuring document.
#let size(piece, width, smallest) = {
  let height(scale) = measure(block(width: width, {
    show link: it => it.body
    show footnote: none
    piece(scale)
  })).height.pt()
  let full = height(1)
  (full, if smallest == 1 { full } else { height(smallest) })
}

#let list-pages(anchors) = context [#metadata(
  anchors.split().map(name => (name, counter(page).at(label(name)).first()))
) <pages>]

#let front-lines(lines) = for (style, words) in lines {
  let rule = line(length: 100%, stroke: 1.5pt)
  if style == "Series" { text(14pt, weight: "bold", words); rule }
  else if style == "Title" { v(1.2in); std.title(text(20pt, words)); v(0.4in) }
  else if style == "Inner Series" { v(0.6in); align(center, text(14pt, weight: "bold", style: "italic", upper(words))) }
  else if style == "Inner Title" { v(0.6in); align(center, text(14pt, weight: "bold", upper(words))); v(0.4in) }
  else if style == "Author" { par(words) }
  else if style == "Affiliation" { block(above: 0pt, below: 14pt, text(11pt, words)) }
  else if style == "Draft Mark" { v(0.4in); text(14pt, weight: "bold", words) }
  else if style == "Cover Notice" { v(0.4in); par(justify: true, text(11pt, words)) }
  else if style == "Citing" { par(text(10pt, style: "italic", words)) }
  else if style == "Reference" { par(hanging-indent: 1.5em, justify: true, text(10pt, words)) }
  else if style == "Front Notice" { v(6pt); par(justify: true, text(10pt, words)) }
  else { par(words) }
}

#let continued = state("continued", none)

#let manuscript(title: "", authors: "", draft: true, line-numbers: false, cover: (), symbols: (), title_page: (), citing: (), body) = {
  set document(title: title, author: if authors == "" { () } else { authors })
  show: house-style
  let running-head = context {
    if continued.get() != none { text(11pt)[#continued.get().–Continued.] }
    h(1fr)
    if draft { text(9pt, fill: luma(90))[DRAFT] }
  }
  set page(paper: "us-letter", margin: 1in, header-ascent: 6pt)
  let at-foot(line) = line.first() in ("Publisher", "Imprint")

  page({
    set par(justify: false)
    front-lines(cover.filter(line => not at-foot(line)))
    v(1fr)
    line(length: 100%, stroke: 1.5pt)
    front-lines(cover.filter(at-foot))
  })
  set page(header: running-head)
  if symbols.len() > 0 {
    page({
      heading(outlined: false, bookmarked: true)[Symbols and Abbreviations]
      v(6pt)
      set text(11pt)
      grid(columns: (70pt, 1fr), row-gutter: 4pt, ..symbols.map(each => (
        [#if each.italic { emph(each.name) } else { each.name }#if each.subscript != "" { sub(each.subscript) }],
        each.meaning,
      )).flatten())
    })
  }
  page({
    set par(justify: false)
    align(center, {
      front-lines(title_page.filter(line => not at-foot(line)))
      v(0.5in)
      front-lines(title_page.filter(at-foot))
    })
    v(1fr)
    front-lines(citing)
  })

  set page(numbering: "i")
  counter(page).update(1)
  {
    set text(11pt)
    set par(justify: false)
    show <after-first-sentence>: none
    show heading: set block(above: 14pt, below: 6pt)
    show outline: set heading(bookmarked: true)
    // A row of full stops would take a sixth of a long manuscript's memory.
    set outline.entry(fill: line(length: 100%, stroke: (thickness: 1pt, cap: "round", dash: (0pt, 4pt))))
    show outline.entry: set block(above: 0pt)
    show outline.entry.where(level: 1): set block(above: 5pt)
    outline(title: [Table of Contents], depth: 2, indent: 1.2em)
    show outline.entry: it => block(above: 4pt, breakable: false, link(it.element.location(), it.indented(it.element.supplement, it.inner(), gap: 0.8em)))
    for (kind, name) in (table: [List of Tables], figure: [List of Figures], appendix: [List of Appendices]) {
      context if query(figure.where(kind: kind)).len() > 0 { outline(title: name, target: figure.where(kind: kind)) }
    }
  }
  set page(numbering: "1")
  counter(page).update(1)
  set par.line(numbering: n => text(7pt, fill: luma(90), str(n)), number-clearance: 14pt) if line-numbers
  body
}

// A numbered table or figure. Its name, such as "Table 3", comes from Sphinx. The lists take its first sentence.
#let exhibit(kind, name, anchor, above, first, rest, body) = {
  set par.line(numbering: none)
  [#figure(
    body,
    kind: kind,
    supplement: name,
    numbering: (..) => none,
    caption: figure.caption(position: if above { top } else { bottom }, [#first#[#rest#[]]<after-first-sentence>]),
  ) #anchor]
}

#let ruled(name, width, size, scale, header-rows, body) = align(center, block(width: width, spacing: 3pt, stroke: (bottom: 0.6pt), {
  set text(if scale < 1 { calc.min(size, 9pt) } else { size })
  set par(justify: false)
  set par.line(numbering: none)
  set table(
    inset: (x, y) => (x: 3pt, top: if y in (0, header-rows) { 1pt } else { 0pt }, bottom: 0pt),
    stroke: (x, y) => (top: if y == 0 { 0.6pt }, bottom: if y == header-rows - 1 { 0.5pt }),
  )
  set table.hline(stroke: 0.5pt)
  set table.cell(breakable: false)
  place(continued.update(name))
  range(header-rows).fold(body, (body, row) => { show table.cell.where(y: row): set align(bottom); body })
  continued.update(none)
}))

#let spanner(body) = box(width: 100%, stroke: (bottom: 0.4pt), body)
#let note-style(body) = block(width: 100%, above: 3pt, breakable: false, align(left, text(9pt, body)))
#let details-style(body) = { set text(9pt); set par(justify: false); body }
#let figure-style(body) = align(center, body)
// A short one stays whole, and so with its title.
#let notice-style(body) = layout(room => {
  let long = measure(body, width: room.width).height > 160pt
  block(width: 100%, stroke: 0.8pt, inset: 8pt, breakable: long, body)
})
#let reference-style(body) = block(breakable: false, {
  set text(10pt)
  set par(hanging-indent: 1.5em)
  body
  parbreak()
})
#let described(alt, body) = {
  set math.equation(alt: alt)
  body
}
// One that is too wide for the line is set smaller.
#let display-equation(alt, number, body) = layout(room => {
  let excess = measure(body).width / (room.width - if number == "" { 0pt } else { 60pt })
  set math.equation(numbering: (..) => "(" + number + ")") if number != ""
  show math.equation: set text(size: 1em / excess) if excess > 1
  block(width: 100%, described(alt, body))
})
#let horizontalrule = line(length: 100%, stroke: 0.5pt)
#let divider() = horizontalrule
