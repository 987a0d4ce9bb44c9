"""The paper's panel or world, from tidy tables or from a user's."""
