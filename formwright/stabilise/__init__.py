"""Stage 3: from the author's form to the machine's, which keeps its digits or says that it did not."""
