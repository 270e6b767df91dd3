# The paper's IGA: 4 Criteria, with the crossover chosen by a gene.
author: Aickelin (2002)
defaults: [four_criteria, _self_]

genetic:
  crossover: gene
