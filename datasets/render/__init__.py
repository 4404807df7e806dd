"""What every trainer draws with: typefaces, a typesetter, photographs and a simulated scanner."""
