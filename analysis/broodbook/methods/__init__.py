"""One file or folder a method: tables in, a result out. Never reads files, formats or draws."""
