"""An independent reading of a solution sheet: its own LaTeX reader, arithmetic and judgement."""
