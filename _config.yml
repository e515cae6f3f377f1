title: "Escapement goals for salmon of the Copper and Bering Rivers, Prince William Sound and the Anvik River: a re-analysis"
author: The Broodbook example book
copyright: "2026"

manuscript:
  draft: true
  notice: >-
    This draft re-analyzes public data from Fishery Manuscripts 21-01 and 21-02 and Regional Information Report
    3A01-06 of the Alaska Department of Fish and Game, whose authors gathered the data and designed the analyses.
    It is not their work, it is not a publication of the department, and it has not been peer reviewed. It sets no
    goal for any fishery.

bibtex_bibfiles: [chapters/references.bib]

sphinx:
  extra_extensions: [broodbook.manuscript]
