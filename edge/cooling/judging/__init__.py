"""Step 4: each item gets an estimate and a verdict, as a described or a taught product."""
