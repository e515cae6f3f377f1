format: jb-book
root: chapters/abstract
parts:
  - caption: The review
    chapters:
      - file: chapters/introduction
      - file: chapters/methods
  - caption: Stocks
    chapters:
      - file: chapters/copper-chinook
      - file: chapters/bering-coho
      - file: chapters/copper-delta-coho
      - file: chapters/bering-sockeye
      - file: chapters/coghill-sockeye
      - file: chapters/upper-copper-sockeye
      - file: chapters/copper-delta-sockeye
      - file: chapters/eshamy-sockeye
      - file: chapters/pws-chum
      - file: chapters/pws-pink
      - file: chapters/anvik-chum
      - file: chapters/kuskokwim-chinook
  - caption: Field studies
    chapters:
      - file: chapters/copper-telemetry
  - caption: Conclusions
    chapters:
      - file: chapters/recommendations
      - file: chapters/discussion
      - file: chapters/acknowledgments
      - file: chapters/references
  - caption: Appendices
    chapters:
      - file: chapters/appendix-copper-chinook
      - file: chapters/appendix-bering-coho
      - file: chapters/appendix-bering-sockeye
      - file: chapters/appendix-anvik-chum
      - file: chapters/appendix-kuskokwim-chinook
      - file: chapters/appendix-reproduction
      - file: chapters/appendix-diagnostics
      - file: chapters/appendix-provenance
