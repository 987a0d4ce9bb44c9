"""What the Snakefile needs: config, sources, fingerprints and the runner of steps."""
