"""The estimators of Section 6, and the economies that they give."""
