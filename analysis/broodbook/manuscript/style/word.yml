# The look of the Word file. Sizes and spaces are in points.
font: Times New Roman
styles:
  Normal: {}
  Body Text: &body {align: justify, after: 8}
  First Paragraph: *body
  Compact: {after: 3}
  Title: {size: 20, bold: true, align: center, before: 110, after: 30}
  Author: {size: 14, align: center, after: 24}
  Cover Notice: {size: 11, align: justify, before: 160, indent: 36, right_indent: 36}
  Heading 1: &chapter {size: 16, bold: true, all_caps: true, align: center, before: 18, after: 8, keep_with_next: true}
  Heading 2: {size: 15, bold: true, small_caps: true, before: 14, after: 6, keep_with_next: true}
  Heading 3: {size: 13, bold: true, before: 10, after: 6, keep_with_next: true}
  Heading 4: {bold: true, italic: true, before: 8, after: 4, keep_with_next: true}
  TOC Heading: *chapter
  toc 1: {size: 11, before: 5, right_indent: 24, page_number: true}
  toc 2: {size: 11, indent: 14, right_indent: 24, page_number: true}
  table of figures: {size: 11, after: 4, indent: 24, hanging: 24, right_indent: 24, page_number: true}
  Table Caption: {size: 11, align: justify, before: 10, after: 4, keep_with_next: true, keep_together: true}
  Image Caption: {size: 11, align: justify, before: 4, after: 12, keep_together: true}
  Figure: {align: center, before: 8, keep_with_next: true}
  Table Text: {size: 10}
  Table Text Small: {size: 9}
  Table Note: {size: 9, align: justify, before: 3, after: 12, keep_together: true}
  Equation: {align: center, after: 8}
  Notice: {indent: 24, right_indent: 24, after: 6}
  Reference: {size: 10, align: justify, indent: 18, hanging: 18, after: 6}
  Footnote Text: {size: 9}
  Section End: {size: 1}
  Header: {size: 9, align: right}
  Footer: {align: center}
