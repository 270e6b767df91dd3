# The paper's IGA: 4 Criteria, with the crossover chosen by a gene.
defaults: [four_criteria, _self_]

genetic:
  crossover: gene
