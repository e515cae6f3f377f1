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
      - file: chapters/bering-sockeye
      - file: chapters/coghill-sockeye
  - caption: Conclusions
    chapters:
      - file: chapters/recommendations
      - file: chapters/references
  - caption: Appendices
    chapters:
      - file: chapters/appendix-copper-chinook
      - file: chapters/appendix-bering-coho
      - file: chapters/appendix-bering-sockeye
