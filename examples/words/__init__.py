"""What `dna_words.py` counts words with. Nothing here is promised to last."""
