# The look of the Word file. Sizes and spaces are in points.
# Pages are laid out for the PDF, and a line more here would push a figure to the next page. So text is `condensed` a
# little, to make up for the PDF's narrower spaces, and exhibits have slightly less room around them.
font: Times New Roman
styles:
  Normal: {}
  Body Text: &body {align: justify, after: 8, condensed: 0.1}
  First Paragraph: *body
  Compact: {after: 3, condensed: 0.1}
  Block Text: {align: justify, indent: 24, right_indent: 24, after: 8}
  Series: {size: 14, bold: true, after: 8, rule: bottom}
  Title: {size: 20, bold: true, before: 90, after: 30}
  Author: {after: 8}
  Draft Mark: {size: 14, bold: true, before: 30}
  Cover Notice: {size: 11, align: justify, before: 30, after: 60}
  Publisher: {before: 8}
  Symbol: {size: 11, after: 4, indent: 70, hanging: 70}
  Inner Series: {size: 14, bold: true, italic: true, all_caps: true, align: center, before: 44}
  Inner Title: {size: 14, bold: true, all_caps: true, align: center, before: 44, after: 30}
  Inner Author: {align: center, after: 4}
  Affiliation: {size: 11, align: center, after: 14}
  Imprint: {align: center, before: 12}
  Citing: {size: 10, italic: true, before: 200, after: 6, keep_with_next: true}
  Front Notice: {size: 10, align: justify, before: 6, after: 6}
  Heading 1: &chapter {size: 16, bold: true, all_caps: true, align: center, before: 14, after: 6, keep_with_next: true}
  Heading 2: {size: 15, bold: true, small_caps: true, before: 14, after: 6, keep_with_next: true}
  Heading 3: {size: 13, bold: true, before: 14, after: 6, keep_with_next: true}
  Heading 4: {bold: true, italic: true, before: 8, after: 4, keep_with_next: true}
  TOC Heading: *chapter
  toc 1: {size: 11, before: 5, page_number: true}
  toc 2: {size: 11, indent: 14, page_number: true}
  table of figures: {size: 11, after: 4, indent: 24, hanging: 24, page_number: true}
  Table Caption: {size: 11, align: justify, before: 10, after: 3, keep_with_next: true, keep_together: true, condensed: 0.1}
  Image Caption: {size: 11, align: justify, before: 4, after: 12, keep_together: true, condensed: 0.1}
  Figure: {align: center, before: 10, keep_with_next: true}
  Table Text: {size: 10}
  Table Text Small: {size: 9}
  Table Text Smallest: {size: 8}
  Table Note: {size: 9, align: justify, before: 2, after: 10, keep_together: true, condensed: 0.1}
  Table End: {size: 1, after: 9}
  Equation: {align: center, before: 4, after: 8}
  Equation Number: {align: right, before: 4, after: 8}
  Notice: {indent: 24, right_indent: 24, after: 6, keep_with_next: true}
  Reference: {size: 10, align: justify, indent: 18, hanging: 18, after: 8, condensed: 0.1}
  Details: {size: 9, after: 8, condensed: 0.1}
  Source Code: {font: Consolas, size: 8, after: 8}
  Footnote Text: {size: 9}
  Section End: {size: 1}
  Header: {size: 9, align: right}
  Footer: {align: center}
response:  # what the response to reviewers has besides
  Response Subject: {size: 14, bold: true, align: center, before: 6, after: 14}
  Response Heading: {bold: true, before: 12, after: 3, keep_with_next: true}
  Response Context: {size: 10, indent: 24, right_indent: 24, after: 3, keep_with_next: true}
  Response Comment: {italic: true, indent: 24, right_indent: 24, after: 6, keep_with_next: true}
  Response Reply: {after: 8}
