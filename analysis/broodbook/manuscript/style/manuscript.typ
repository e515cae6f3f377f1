// The look of the PDF: US Letter, 1-inch margins, Times 12 pt.

#let manuscript(title: "", author: "", draft: true, notice: "", body) = {
  set document(title: title, author: if author == "" { () } else { author })
  set text(font: ("Times New Roman", "Liberation Serif", "Libertinus Serif"), size: 12pt, lang: "en", hyphenate: false)
  set par(justify: true, leading: 0.55em, spacing: 1em)
  set page(paper: "us-letter", margin: 1in, header: if draft { align(right, text(9pt, fill: luma(90))[DRAFT]) })
  set list(indent: 1em)
  set enum(indent: 1em)
  show heading: set par(justify: false)
  show heading: set block(above: 1.3em, below: 0.75em)
  show heading.where(level: 1): set align(center)
  show heading.where(level: 1): it => text(16pt, upper(it))
  // Times has no small capitals of its own.
  show heading.where(level: 2): it => {
    set text(15pt)
    show regex("\p{Ll}+"): letters => text(0.8em, upper(letters))
    it
  }
  show heading.where(level: 3): set text(13pt)
  show figure.caption: it => block(width: 100%, sticky: it.position == top, align(left, {
    set text(11pt)
    [#it.supplement.–#it.body]
  }))

  page(align(center, {
    set par(justify: false)
    v(1.5in)
    std.title(text(20pt, title))
    v(0.4in)
    text(14pt, author)
    if draft { v(0.4in); text(14pt, weight: "bold")[DRAFT] }
    v(1fr)
    block(width: 85%, align(left, par(justify: true, text(11pt, notice))))
    v(0.5in)
  }))

  set page(numbering: "i")
  counter(page).update(1)
  {
    set text(11pt)
    set par(justify: false)
    show outline.entry.where(level: 1): set block(above: 0.8em)
    outline(title: [Table of Contents], depth: 2, indent: 1.2em)
    show outline.entry: it => block(above: 0.7em, link(it.element.location(), it.indented(it.element.supplement, it.inner(), gap: 0.8em)))
    for (kind, name) in (table: [List of Tables], figure: [List of Figures], appendix: [List of Appendices]) {
      context if query(figure.where(kind: kind)).len() > 0 { outline(title: name, target: figure.where(kind: kind)) }
    }
  }
  set page(numbering: "1")
  counter(page).update(1)
  body
}

// A numbered table or figure. Its name, such as "Table 3", comes from Sphinx.
#let exhibit(kind, name, anchor, above: true, whole: true, caption, body) = {
  show figure: set block(breakable: not whole, spacing: 1.5em)
  [#figure(
    body,
    kind: kind,
    supplement: name,
    numbering: (..) => none,
    caption: figure.caption(position: if above { top } else { bottom }, caption),
  ) #anchor]
}

#let ruled(width, size, header-rows, body) = align(center, block(width: width, above: 0.6em, below: 0.6em, stroke: (bottom: 0.6pt), {
  set text(size, top-edge: 0.7em, bottom-edge: -0.2em)
  set par(justify: false, leading: 0.2em)
  set table(
    inset: (x, y) => (x: 3pt, top: if y in (0, header-rows) { 0.35em } else { 0.15em }, bottom: 0.15em),
    stroke: (x, y) => (top: if y == 0 { 0.6pt }, bottom: if y == header-rows - 1 { 0.5pt }),
  )
  set table.hline(stroke: 0.5pt)
  show table.cell: it => { set align(bottom) if it.y < header-rows; it }
  body
}))

#let spanner(body) = box(width: 100%, stroke: (bottom: 0.4pt), inset: (bottom: 0.2em), body)
#let note-style(body) = block(width: 100%, above: 0.6em, align(left, text(9pt, body)))
#let figure-style(body) = align(center, body)
#let notice-style(body) = block(width: 100%, stroke: 0.8pt, inset: 8pt, body)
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
#let display-equation(alt, number, body) = block(width: 100%, {
  set math.equation(numbering: (..) => "(" + number + ")") if number != ""
  described(alt, body)
})
#let horizontalrule = line(length: 100%, stroke: 0.5pt)
