"""Trade policy with sectors and inputs: three baselines, and checks against other papers."""
