"""Systems as text, and text into files."""
