"""Carries reviewers' edits from a Word file back into the book's sources.

A build keeps a record of each draft (`recording`, `draft`). A reviewed file is compared with its draft (`comparing`),
each change is traced to the text that printed it (`placing`) and merged with that text as it is today (`merging`), and
the result is written (`writing`, `files`). `review` takes these steps in order.
"""
