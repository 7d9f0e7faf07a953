"""What `rna_seq.py` weights and tests counts with. Nothing here is promised to last."""
