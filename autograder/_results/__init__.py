"""From records to marks, pages and grade files."""
