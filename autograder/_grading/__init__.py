"""From a pile of files to one record for each submission."""
