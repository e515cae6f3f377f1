"""Tables, charts and sentences from results. Never computes statistics."""
