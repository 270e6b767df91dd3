"""From the store to tables, figures, verdicts and a page. No solver runs here."""
