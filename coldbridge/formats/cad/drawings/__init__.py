"""From the line work and hatches of a drawing to the regions of a 2D detail."""
