"""A simulated student, who works textbook problems on a short calculator. Only `marks` knows iirsym."""
