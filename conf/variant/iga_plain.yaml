# IGA, with narrow fixed weight ranges.
author: Aickelin (2002)
defaults: [iga, part/plain_reading@_here_, _self_]

decoder:
  weights:
    already_covered: [0, 10]
