# Downloads, and the demo's synthetic raw files.
