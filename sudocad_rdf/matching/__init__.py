"""From candidates to links: the evidence, the model and its fitting, the rules, the policies, and evaluation."""
