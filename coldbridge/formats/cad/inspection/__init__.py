"""What a CAD file holds, with a guess for each part, and a starter detail file from those guesses."""
