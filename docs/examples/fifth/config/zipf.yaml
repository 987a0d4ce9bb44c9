zipf:
  year: 2000
