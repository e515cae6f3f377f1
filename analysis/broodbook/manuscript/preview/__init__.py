"""The live preview: a server that the browser talks to, and a process that keeps the site up to date."""
