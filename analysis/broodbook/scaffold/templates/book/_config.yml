# title: Escapement goals for the salmon of ...   # left out, the title names the stocks
# author: Your name

manuscript:
  draft: true

bibtex_bibfiles: [chapters/references.bib]

sphinx:
  extra_extensions: [broodbook.manuscript]
