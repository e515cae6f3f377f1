# title: Escapement goals for the salmon of ...   # left out, the title names the stocks

manuscript:
  draft: true
  series: Fishery Manuscript
  # number: 27-01
  # date: January 2027
  # authors:
  #   - {name: Your Name, affiliation: "Your division, your town"}
  # agency: Alaska Department of Fish and Game
  # divisions: Divisions of Sport Fish and Commercial Fisheries
  # city: Anchorage
  # notices: [A paragraph for the title page.]
  # key_words: [weir]
  # exhibits: after-text   # gathers the tables and figures after the references
  # previous_cycle: archive/2023.zip   # shows its analyses beside the updates

bibtex_bibfiles: [chapters/references.bib]

sphinx:
  extra_extensions: [broodbook.manuscript]
