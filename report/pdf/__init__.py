"""Setting any document as PDF/A, through Typst."""
