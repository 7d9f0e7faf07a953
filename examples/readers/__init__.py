"""What the scripts read their files with. Nothing here is promised to last."""
