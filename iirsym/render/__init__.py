"""Pages to LaTeX, text, Markdown, HTML, JSON and figures. No mathematics."""
