"""What `dna_words.py` counts and scores words with. Nothing here is promised to last."""
