"""From a result to the sheets that show it."""
