"""Stage 5: from routines to text, with a printer and a template for each target."""
