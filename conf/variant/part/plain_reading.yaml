# A plainer reading of the paper's open points than the default one.
decoder:
  scale: fixed
  weights: {cost: [0, 60], newly_covered: [0, 100], size: [0, 10]}
genetic:
  replacement: {first_in_ties: survivors}
